openapi: 3.1.0
info: {title: copula-risk, description: 'Value-at-Risk and Expected Shortfall from copula-GARCH models, with backtests
    and limit checks.


    VaR and ES are losses: positive when money is lost. Confidence is a level such as 0.99. Whatever was repaired

    or fallen back on is listed in `warnings`. The history `sample` and the model `sample` always exist, so the

    examples run as they stand.

    ', version: 0.1.0}
paths:
  /v1/risk:
    post:
      tags: [Risk]
      summary: Value-at-Risk and Expected Shortfall of a portfolio
      description: 'Fits the model to the series that the portfolio depends on, unless that fit is cached.


        With API keys, this needs the role `analyst`.'
      operationId: compute_risk
      parameters:
      - name: Prefer
        in: header
        required: false
        schema: {type: string, description: '`respond-async` runs the request as a job, and answers 202.', title: Prefer}
        description: '`respond-async` runs the request as a job, and answers 202.'
      - name: Idempotency-Key
        in: header
        required: false
        schema: {type: string, pattern: '^[ -~]{1,255}$', description: A retry with the same key and the same request
            has its effect once., title: Idempotency-Key}
        description: A retry with the same key and the same request has its effect once.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/RiskRequest'}
            examples:
              dollars-and-pounds:
                summary: Dollars and pounds
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - {asset: USD, value: 600000}
                    - {asset: GBP, value: 400000}
                  confidence: [0.99, 0.975]
              ten-days-with-a-named-model:
                summary: Ten days with a named model
                value:
                  history_id: sample
                  portfolio:
                    value: 1000000
                    positions:
                    - {asset: USD, weight: 0.7}
                    - {asset: SEK, weight: 0.6}
                    - {asset: JPY, weight: -0.3}
                  model:
                    method: copula
                    margins: {mean: constant, volatility: gjr, distribution: student}
                    copula: {family: student, dynamics: static}
                    estimation: ifm
                    window: 1000
                  confidence: [0.99]
                  horizon_days: 10
                  simulation: {paths: 65536, seed: 1, sampler: sobol}
              with-a-fitted-model:
                summary: With a fitted model
                value:
                  model_id: sample
                  portfolio:
                    positions:
                    - {asset: CHF, quantity: 250000}
                    - {asset: NOK, quantity: -3000000}
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/RiskResponse'}
        '202':
          description: Accepted as a job; `Location` is its address.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/JobStatus'}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/Problem404'}
        '409': {$ref: '#/components/responses/Problem409'}
        '413': {$ref: '#/components/responses/Problem413'}
        '415': {$ref: '#/components/responses/Problem415'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
        '504': {$ref: '#/components/responses/Problem504'}
      security:
      - bearer: []
      - api_key: []
      - {}
  /v1/histories:
    post:
      tags: [Histories]
      summary: Store a history
      description: 'Its id is a hash of its content, so storing it again changes nothing. It stays until it is deleted.


        With API keys, this needs the role `analyst`.'
      operationId: store_history
      parameters:
      - name: Prefer
        in: header
        required: false
        schema: {type: string, description: '`respond-async` runs the request as a job, and answers 202.', title: Prefer}
        description: '`respond-async` runs the request as a job, and answers 202.'
      - name: Idempotency-Key
        in: header
        required: false
        schema: {type: string, pattern: '^[ -~]{1,255}$', description: A retry with the same key and the same request
            has its effect once., title: Idempotency-Key}
        description: A retry with the same key and the same request has its effect once.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/HistorySpec'}
            examples:
              made-up-prices:
                summary: Made up prices
                value:
                  kind: prices
                  dates: ['2024-01-02', '2024-01-03', '2024-01-04']
                  series:
                    A: [185.6, null, 181.9]
                    B: [102.4, 103.2, 102.3]
          application/octet-stream:
            schema: {type: string, format: binary}
          multipart/form-data:
            schema:
              type: object
              properties:
                files:
                  type: array
                  items: {type: string, format: binary}
              required: [files]
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/HistorySummary'}
        '202':
          description: Accepted as a job; `Location` is its address.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/JobStatus'}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/Problem404'}
        '409': {$ref: '#/components/responses/Problem409'}
        '413': {$ref: '#/components/responses/Problem413'}
        '415': {$ref: '#/components/responses/Problem415'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
        '504': {$ref: '#/components/responses/Problem504'}
      security:
      - bearer: []
      - api_key: []
      - {}
  /v1/histories/{id}:
    get:
      tags: [Histories]
      summary: A stored history, with its values
      description: With API keys, this needs the role `reader`.
      operationId: get_history
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$', title: Id}
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/StoredHistory'}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/Problem404'}
        '409': {$ref: '#/components/responses/Problem409'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
        '504': {$ref: '#/components/responses/Problem504'}
      security:
      - bearer: []
      - api_key: []
      - {}
    delete:
      tags: [Histories]
      summary: Delete a history
      description: 'Models that were fitted to it, and histories that were made by appending to it, are not affected.


        With API keys, this needs the role `analyst`.'
      operationId: delete_history
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$', title: Id}
      responses:
        '204': {description: Successful Response}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/Problem404'}
        '409': {$ref: '#/components/responses/Problem409'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
        '504': {$ref: '#/components/responses/Problem504'}
      security:
      - bearer: []
      - api_key: []
      - {}
  /v1/histories/{id}/rows:
    post:
      tags: [Histories]
      summary: Append rows to a history
      description: 'The longer history has a new id, and the old one stays as it was.


        With API keys, this needs the role `analyst`.'
      operationId: append_rows
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$', title: Id}
        example: sample
      - name: Prefer
        in: header
        required: false
        schema: {type: string, description: '`respond-async` runs the request as a job, and answers 202.', title: Prefer}
        description: '`respond-async` runs the request as a job, and answers 202.'
      - name: Idempotency-Key
        in: header
        required: false
        schema: {type: string, pattern: '^[ -~]{1,255}$', description: A retry with the same key and the same request
            has its effect once., title: Idempotency-Key}
        description: A retry with the same key and the same request has its effect once.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/RowsSpec'}
            examples:
              a-made-up-next-day:
                summary: A made up next day
                value:
                  dates: ['2026-01-02']
                  series:
                    USD: [0.853]
                    GBP: [1.147]
                    JPY: [0.00544]
                    CHF: [1.076]
                    CAD: [0.621]
                    AUD: [0.571]
                    SEK: [0.0925]
                    NOK: [0.0848]
          application/octet-stream:
            schema: {type: string, format: binary}
          multipart/form-data:
            schema:
              type: object
              properties:
                files:
                  type: array
                  items: {type: string, format: binary}
              required: [files]
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/HistorySummary'}
        '202':
          description: Accepted as a job; `Location` is its address.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/JobStatus'}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/Problem404'}
        '409': {$ref: '#/components/responses/Problem409'}
        '413': {$ref: '#/components/responses/Problem413'}
        '415': {$ref: '#/components/responses/Problem415'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
        '504': {$ref: '#/components/responses/Problem504'}
      security:
      - bearer: []
      - api_key: []
      - {}
  /v1/models:
    post:
      tags: [Models]
      summary: Fit a model
      description: 'Its id is a hash of the data and the settings. Other routes take it as `model_id`, for any portfolio
        of

        its series.


        With API keys, this needs the role `analyst`.'
      operationId: create_model
      parameters:
      - name: Prefer
        in: header
        required: false
        schema: {type: string, description: '`respond-async` runs the request as a job, and answers 202.', title: Prefer}
        description: '`respond-async` runs the request as a job, and answers 202.'
      - name: Idempotency-Key
        in: header
        required: false
        schema: {type: string, pattern: '^[ -~]{1,255}$', description: A retry with the same key and the same request
            has its effect once., title: Idempotency-Key}
        description: A retry with the same key and the same request has its effect once.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/ModelRequest'}
            examples:
              three-currencies:
                summary: Three currencies
                value:
                  history_id: sample
                  series: [USD, GBP, JPY]
                  model:
                    margins: {volatility: garch, distribution: student}
                    window: 1000
                  diagnostics: [ljung_box]
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ModelResponse'}
        '202':
          description: Accepted as a job; `Location` is its address.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/JobStatus'}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/Problem404'}
        '409': {$ref: '#/components/responses/Problem409'}
        '413': {$ref: '#/components/responses/Problem413'}
        '415': {$ref: '#/components/responses/Problem415'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
        '504': {$ref: '#/components/responses/Problem504'}
      security:
      - bearer: []
      - api_key: []
      - {}
  /v1/models/{id}:
    get:
      tags: [Models]
      summary: A fitted model's parameters, and diagnostics on request
      description: With API keys, this needs the role `reader`.
      operationId: get_model
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$', title: Id}
      - name: diagnostics
        in: query
        required: false
        schema:
          type: array
          items:
            enum: [descriptive_statistics, ljung_box, kolmogorov_smirnov, qq_points, volatility_path, rank_correlations,
              tail_dependence, copula_standard_errors, copula_sample, principal_components]
            type: string
          maxItems: 20
          description: The evidence to compute; the catalog describes each.
          default: []
          title: Diagnostics
        description: The evidence to compute; the catalog describes each.
      - name: diagnostic_series
        in: query
        required: false
        schema:
          anyOf:
          - type: array
            items: {type: string, minLength: 1, maxLength: 200}
            minItems: 1
            maxItems: 1000
          - {type: 'null'}
          description: The series that the diagnostics cover; all if absent.
          title: Diagnostic Series
        description: The series that the diagnostics cover; all if absent.
      - name: ljung_box_lags
        in: query
        required: false
        schema: {type: integer, maximum: 50, minimum: 1, description: The lags tested., default: 10, title: Ljung
            Box Lags}
        description: The lags tested.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ModelResponse'}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/Problem404'}
        '409': {$ref: '#/components/responses/Problem409'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
        '504': {$ref: '#/components/responses/Problem504'}
      security:
      - bearer: []
      - api_key: []
      - {}
  /v1/models/{id}/roll:
    post:
      tags: [Models]
      summary: Carry a model on to a longer history without refitting
      description: 'The parameters stay; volatilities and correlations are filtered through the new days. The rolled
        model

        has a new id.


        With API keys, this needs the role `analyst`.'
      operationId: roll_model_forward
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$', title: Id}
        example: sample
      - name: Prefer
        in: header
        required: false
        schema: {type: string, description: '`respond-async` runs the request as a job, and answers 202.', title: Prefer}
        description: '`respond-async` runs the request as a job, and answers 202.'
      - name: Idempotency-Key
        in: header
        required: false
        schema: {type: string, pattern: '^[ -~]{1,255}$', description: A retry with the same key and the same request
            has its effect once., title: Idempotency-Key}
        description: A retry with the same key and the same request has its effect once.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/RollRequest'}
            examples:
              to-the-end-of-a-stored-history:
                summary: To the end of a stored history
                value: {history_id: sample}
      responses:
        '201':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ModelResponse'}
        '202':
          description: Accepted as a job; `Location` is its address.
          content:
            application/json:
              schema: {$ref: '#/components/schemas/JobStatus'}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/Problem404'}
        '409': {$ref: '#/components/responses/Problem409'}
        '413': {$ref: '#/components/responses/Problem413'}
        '415': {$ref: '#/components/responses/Problem415'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
        '504': {$ref: '#/components/responses/Problem504'}
      security:
      - bearer: []
      - api_key: []
      - {}
  /v1/jobs/{id}:
    get:
      tags: [Jobs]
      summary: A job's progress, and its result or error once it has one
      description: 'Only the caller who started it, or an admin, sees a job.


        With API keys, this needs the role `reader`.'
      operationId: get_job
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$', title: Id}
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/JobStatus'}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/Problem404'}
        '409': {$ref: '#/components/responses/Problem409'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
        '504': {$ref: '#/components/responses/Problem504'}
      security:
      - bearer: []
      - api_key: []
      - {}
    delete:
      tags: [Jobs]
      summary: Cancel a job
      description: 'One that has already finished stays as it is.


        With API keys, this needs the role `reader`.'
      operationId: cancel_job
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$', title: Id}
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/JobStatus'}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/Problem404'}
        '409': {$ref: '#/components/responses/Problem409'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
        '504': {$ref: '#/components/responses/Problem504'}
      security:
      - bearer: []
      - api_key: []
      - {}
  /v1/catalog:
    get:
      tags: [Service]
      summary: The methods, margins, copulas and instruments on offer, the default model, and every size limit
      description: With API keys, this needs the role `reader`.
      operationId: get_catalog
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Catalog'}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/Problem404'}
        '409': {$ref: '#/components/responses/Problem409'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
        '504': {$ref: '#/components/responses/Problem504'}
      security:
      - bearer: []
      - api_key: []
      - {}
  /healthz:
    get:
      tags: [Service]
      summary: Whether the process is alive
      operationId: check_health
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Health'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
  /readyz:
    get:
      tags: [Service]
      summary: Whether the workers are warm
      operationId: check_readiness
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Readiness'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
  /metrics:
    get:
      tags: [Service]
      summary: Prometheus metrics
      description: With API keys, this needs the role `reader`.
      operationId: get_metrics
      responses:
        '200':
          description: Successful Response
          content:
            text/plain:
              schema: {type: string}
        '401': {$ref: '#/components/responses/Problem401'}
        '403': {$ref: '#/components/responses/Problem403'}
        '404': {$ref: '#/components/responses/Problem404'}
        '409': {$ref: '#/components/responses/Problem409'}
        '422': {$ref: '#/components/responses/Problem422'}
        '503': {$ref: '#/components/responses/Problem503'}
        '504': {$ref: '#/components/responses/Problem504'}
      security:
      - bearer: []
      - api_key: []
      - {}
components:
  schemas:
    Cash:
      properties:
        type: {type: string, const: cash, title: Type}
        id:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Id
          description: Names the position in results and in errors.
        tags:
          additionalProperties: {type: string, maxLength: 200, minLength: 1}
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          maxProperties: 20
          title: Tags
          description: Such as a desk or a sector.
        currency:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Currency
          description: Of the position's prices and amounts; the reporting currency if absent.
        quantity:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
          - {type: 'null'}
          title: Quantity
          description: Units held; negative if short.
        value:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
          - {type: 'null'}
          title: Value
          description: The market value, in the position's currency.
        weight:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
          - {type: 'null'}
          title: Weight
          description: A fraction of the portfolio's `value`.
      additionalProperties: false
      type: object
      required: [type]
      title: Cash
      description: Money that earns nothing. Its `quantity` and its `value` are the same thing.
    Catalog:
      properties:
        methods:
          items: {$ref: '#/components/schemas/Choice'}
          type: array
          title: Methods
        means:
          items: {$ref: '#/components/schemas/MarginChoice'}
          type: array
          title: Means
        volatilities:
          items: {$ref: '#/components/schemas/MarginChoice'}
          type: array
          title: Volatilities
        innovations:
          items: {$ref: '#/components/schemas/MarginChoice'}
          type: array
          title: Innovations
        copulas:
          items: {$ref: '#/components/schemas/CopulaChoice'}
          type: array
          title: Copulas
        dynamics:
          items: {$ref: '#/components/schemas/Choice'}
          type: array
          title: Dynamics
        estimations:
          items: {$ref: '#/components/schemas/Choice'}
          type: array
          title: Estimations
        instruments:
          items: {$ref: '#/components/schemas/Choice'}
          type: array
          title: Instruments
        diagnostics:
          items: {$ref: '#/components/schemas/Choice'}
          type: array
          title: Diagnostics
        default_model: {$ref: '#/components/schemas/ModelSpec'}
        limits:
          additionalProperties:
            anyOf:
            - {type: integer}
            - {type: number}
          type: object
          title: Limits
      type: object
      required: [methods, means, volatilities, innovations, copulas, dynamics, estimations, instruments, diagnostics,
        default_model, limits]
      title: Catalog
    Choice:
      properties:
        name: {type: string, title: Name}
        summary: {type: string, title: Summary}
        options:
          items: {$ref: '#/components/schemas/Option'}
          type: array
          title: Options
          default: []
      type: object
      required: [name, summary]
      title: Choice
    CopulaChoice:
      properties:
        name: {type: string, title: Name}
        summary: {type: string, title: Summary}
        options:
          items: {$ref: '#/components/schemas/Option'}
          type: array
          title: Options
          default: []
        parameters:
          items: {type: string}
          type: array
          title: Parameters
          default: []
        fixable:
          items: {type: string}
          type: array
          title: Fixable
          default: []
        max_series:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Max Series
        dynamics:
          items: {type: string}
          type: array
          title: Dynamics
          default: []
        estimations:
          items: {type: string}
          type: array
          title: Estimations
          default: []
      type: object
      required: [name, summary]
      title: CopulaChoice
    CopulaReport:
      properties:
        family: {type: string, title: Family}
        series:
          items: {type: string}
          type: array
          title: Series
        parameters:
          additionalProperties:
            anyOf:
            - {type: number}
            - items:
                anyOf:
                - {type: number}
                - {type: 'null'}
              type: array
            - items:
                items:
                  anyOf:
                  - {type: number}
                  - {type: 'null'}
                type: array
              type: array
            - items: {type: string}
              type: array
            - {type: 'null'}
          type: object
          title: Parameters
        fixed:
          items: {type: string}
          type: array
          title: Fixed
        structure:
          anyOf:
          - {additionalProperties: true, type: object}
          - {type: 'null'}
          title: Structure
        standard_errors:
          anyOf:
          - additionalProperties:
              anyOf:
              - {type: number}
              - items:
                  anyOf:
                  - {type: number}
                  - {type: 'null'}
                type: array
              - items:
                  items:
                    anyOf:
                    - {type: number}
                    - {type: 'null'}
                  type: array
                type: array
              - items: {type: string}
                type: array
              - {type: 'null'}
            type: object
          - {type: 'null'}
          title: Standard Errors
        standard_error_method:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Standard Error Method
        log_likelihood:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Log Likelihood
        aic:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Aic
        bic:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Bic
      type: object
      required: [family, series, parameters, fixed, structure, standard_errors, standard_error_method, log_likelihood,
        aic, bic]
      title: CopulaReport
      description: The rows and columns of a matrix follow `series`.
    CopulaSample:
      properties:
        observed:
          additionalProperties:
            items: {type: number}
            type: array
          type: object
          title: Observed
        simulated:
          additionalProperties:
            items: {type: number}
            type: array
          type: object
          title: Simulated
      type: object
      required: [observed, simulated]
      title: CopulaSample
      description: As normal scores, by series. A dynamic copula is drawn as it stands for the next day.
    CopulaSpec:
      properties:
        family:
          type: string
          enum: [gaussian, student, clayton, gumbel, frank, independence]
          title: Family
          default: student
        dynamics: {type: string, const: static, title: Dynamics, default: static}
      additionalProperties: false
      type: object
      title: CopulaSpec
    CurveComponents:
      properties:
        factors:
          items: {type: string}
          type: array
          title: Factors
        maturities:
          items: {type: number}
          type: array
          title: Maturities
        forwards: {$ref: '#/components/schemas/PrincipalComponents'}
        zero_yields: {$ref: '#/components/schemas/PrincipalComponents'}
      type: object
      required: [factors, maturities, forwards, zero_yields]
      title: CurveComponents
    CurveSpec:
      properties:
        quote:
          type: string
          enum: [zero, par]
          title: Quote
          description: Par yields are bootstrapped.
          default: zero
        compounding:
          type: string
          enum: [annual, semiannual, quarterly, continuous]
          title: Compounding
          description: 'For par yields, how often the bonds pay: US Treasuries are `semiannual`.'
          default: annual
        pillars:
          additionalProperties: {type: number, maximum: 100.0, minimum: 0.002}
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          maxProperties: 100
          minProperties: 1
          title: Pillars
          description: The maturity of each series, in years.
      additionalProperties: false
      type: object
      required: [pillars]
      title: CurveSpec
      description: Series of yields by maturity. The forward rates between them become the risk factors.
    Description:
      properties:
        mean: {type: number, title: Mean}
        median: {type: number, title: Median}
        standard_deviation: {type: number, title: Standard Deviation}
        minimum: {type: number, title: Minimum}
        maximum: {type: number, title: Maximum}
        unchanged_share: {type: number, title: Unchanged Share}
        skewness:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Skewness
        excess_kurtosis:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Excess Kurtosis
        jarque_bera:
          anyOf:
          - {$ref: '#/components/schemas/TestResult'}
          - {type: 'null'}
      type: object
      required: [mean, median, standard_deviation, minimum, maximum, unchanged_share]
      title: Description
      description: Of the daily changes. The shape is null for a series that does not vary.
    Diagnostics:
      properties:
        descriptive_statistics:
          anyOf:
          - additionalProperties: {$ref: '#/components/schemas/Description'}
            type: object
          - {type: 'null'}
          title: Descriptive Statistics
        ljung_box:
          anyOf:
          - additionalProperties: {$ref: '#/components/schemas/LjungBox'}
            type: object
          - {type: 'null'}
          title: Ljung Box
        kolmogorov_smirnov:
          anyOf:
          - additionalProperties: {$ref: '#/components/schemas/TestResult'}
            type: object
          - {type: 'null'}
          title: Kolmogorov Smirnov
        qq_points:
          anyOf:
          - additionalProperties: {$ref: '#/components/schemas/QqPoints'}
            type: object
          - {type: 'null'}
          title: Qq Points
        volatility_path:
          anyOf:
          - {$ref: '#/components/schemas/VolatilityPaths'}
          - {type: 'null'}
        rank_correlations:
          anyOf:
          - {$ref: '#/components/schemas/RankCorrelations'}
          - {type: 'null'}
        tail_dependence:
          anyOf:
          - {$ref: '#/components/schemas/TailCoefficients'}
          - {type: 'null'}
        copula_sample:
          anyOf:
          - {$ref: '#/components/schemas/CopulaSample'}
          - {type: 'null'}
        principal_components:
          anyOf:
          - additionalProperties: {$ref: '#/components/schemas/CurveComponents'}
            type: object
          - {type: 'null'}
          title: Principal Components
      type: object
      title: Diagnostics
      description: Null unless asked for. Only the descriptive statistics cover a riskless series.
    ExchangeRate:
      properties:
        series: {type: string, maxLength: 200, minLength: 1, title: Series, description: A series of the history.}
        base: {type: string, maxLength: 200, minLength: 1, title: Base, description: The currency of which the series
            prices one unit.}
        quote: {type: string, maxLength: 200, minLength: 1, title: Quote, description: The currency in which the
            series is counted.}
      additionalProperties: false
      type: object
      required: [series, base, quote]
      title: ExchangeRate
      description: A series that is the price of one unit of `base` in `quote`. At 1.10 dollars a euro, `base` is
        EUR.
    FieldError:
      properties:
        pointer: {type: string, title: Pointer, description: A JSON Pointer into the body; `/options/NAME` for a
            query parameter.}
        code: {type: string, title: Code}
        detail: {type: string, title: Detail}
      type: object
      required: [pointer, code, detail]
      title: FieldError
    Health:
      properties:
        status: {type: string, const: ok, title: Status}
      type: object
      required: [status]
      title: Health
    HistorySpec:
      properties:
        dates:
          anyOf:
          - items: {type: string, format: date}
            type: array
          - {type: 'null'}
          title: Dates
        series:
          additionalProperties:
            items:
              anyOf:
              - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
              - {type: 'null'}
            type: array
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          minProperties: 1
          title: Series
        kind:
          type: string
          enum: [prices, log_returns, simple_returns, rates, absolute_prices]
          title: Kind
          description: '`absolute_prices` and `rates` move by differences, so they may be negative.'
          default: prices
        kinds:
          additionalProperties:
            type: string
            enum: [prices, log_returns, simple_returns, rates, absolute_prices]
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          title: Kinds
          description: Overrides `kind` for single series.
          default: {}
        unit:
          type: string
          enum: [decimal, percent]
          title: Unit
          description: Of returns and rates; prices are never rescaled.
          default: decimal
        curves:
          additionalProperties: {$ref: '#/components/schemas/CurveSpec'}
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          title: Curves
          description: Series that form yield curves, by curve name.
          default: {}
      additionalProperties: false
      type: object
      required: [series]
      title: HistorySpec
      description: A price, return or rate history.
    HistorySummary:
      properties:
        id: {type: string, title: Id}
        rows: {type: integer, title: Rows}
        first_date:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: First Date
        last_date:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Last Date
        series:
          items: {type: string}
          type: array
          title: Series
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
      type: object
      required: [id, rows, first_date, last_date, series, warnings]
      title: HistorySummary
    JobStatus:
      properties:
        id: {type: string, title: Id}
        operation: {type: string, title: Operation, description: The `operationId` of the route that the job runs.}
        status:
          type: string
          enum: [queued, running, succeeded, failed, cancelled]
          title: Status
        progress: {type: number, maximum: 1.0, minimum: 0.0, title: Progress}
        created_at: {type: string, format: date-time, title: Created At}
        started_at:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
          title: Started At
        finished_at:
          anyOf:
          - {type: string, format: date-time}
          - {type: 'null'}
          title: Finished At
        result:
          anyOf:
          - {additionalProperties: true, type: object}
          - {type: 'null'}
          title: Result
          description: What the route would have answered.
        error:
          anyOf:
          - {$ref: '#/components/schemas/Problem'}
          - {type: 'null'}
      type: object
      required: [id, operation, status, progress, created_at, started_at, finished_at, result, error]
      title: JobStatus
    LinearPosition:
      properties:
        type: {type: string, const: linear, title: Type, default: linear}
        id:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Id
          description: Names the position in results and in errors.
        tags:
          additionalProperties: {type: string, maxLength: 200, minLength: 1}
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          maxProperties: 20
          title: Tags
          description: Such as a desk or a sector.
        currency:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Currency
          description: Of the position's prices and amounts; the reporting currency if absent.
        quantity:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
          - {type: 'null'}
          title: Quantity
          description: Units held; negative if short.
        value:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
          - {type: 'null'}
          title: Value
          description: The market value, in the position's currency.
        weight:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
          - {type: 'null'}
          title: Weight
          description: A fraction of the portfolio's `value`.
        asset: {type: string, maxLength: 200, minLength: 1, title: Asset, description: A series of the history.}
      additionalProperties: false
      type: object
      required: [asset]
      title: LinearPosition
      description: A stock, an index, a commodity or any other series of the history.
    LjungBox:
      properties:
        lags: {type: integer, title: Lags}
        residuals:
          anyOf:
          - {$ref: '#/components/schemas/TestResult'}
          - {type: 'null'}
        squared_residuals:
          anyOf:
          - {$ref: '#/components/schemas/TestResult'}
          - {type: 'null'}
      type: object
      required: [lags, residuals, squared_residuals]
      title: LjungBox
      description: A small p-value says that the mean model, or for the squares the volatility model, left a pattern.
    MarginChoice:
      properties:
        name: {type: string, title: Name}
        summary: {type: string, title: Summary}
        options:
          items: {$ref: '#/components/schemas/Option'}
          type: array
          title: Options
          default: []
        parameters:
          items: {type: string}
          type: array
          title: Parameters
          default: []
        parametric: {type: boolean, title: Parametric, default: true}
      type: object
      required: [name, summary]
      title: MarginChoice
    MarginOverride:
      properties:
        ar_order:
          anyOf:
          - {type: integer, maximum: 10.0, minimum: 1.0}
          - {type: 'null'}
          title: Ar Order
          description: 'For the mean `ar`: the lags of the change; 2 if absent.'
        arch_order:
          anyOf:
          - {type: integer, maximum: 5.0, minimum: 1.0}
          - {type: 'null'}
          title: Arch Order
          description: 'For `garch`, `gjr`, `egarch` and `aparch`: p, the lags of the shock; 1 if absent.'
        garch_order:
          anyOf:
          - {type: integer, maximum: 5.0, minimum: 0.0}
          - {type: 'null'}
          title: Garch Order
          description: 'For `garch`, `gjr`, `egarch` and `aparch`: q, the lags of the volatility; 1 if absent.'
        decay:
          anyOf:
          - {type: number, maximum: 1.0e+18, exclusiveMaximum: 1.0, minimum: 0.5}
          - {type: 'null'}
          title: Decay
          description: 'For `ewma`: the weight of yesterday''s variance, such as 0.94; estimated if absent.'
        average_days:
          anyOf:
          - {type: integer, maximum: 500.0, minimum: 5.0}
          - {type: 'null'}
          title: Average Days
          description: 'For `moving_average`: the days averaged; 60 if absent.'
        criterion:
          anyOf:
          - type: string
            enum: [aic, bic]
          - {type: 'null'}
          title: Criterion
          description: What `auto` minimises; `bic` if absent.
        mean:
          anyOf:
          - type: string
            enum: [zero, constant, ar1, ar, arma11, auto]
          - {type: 'null'}
          title: Mean
          description: This series' mean model.
        volatility:
          anyOf:
          - type: string
            enum: [constant, moving_average, ewma, garch, gjr, egarch, aparch, auto]
          - {type: 'null'}
          title: Volatility
          description: This series' volatility model.
        distribution:
          anyOf:
          - type: string
            enum: [normal, student, skew_student, ihs, empirical, evt, auto]
          - {type: 'null'}
          title: Distribution
          description: This series' innovation law.
      additionalProperties: false
      type: object
      title: MarginOverride
      description: What differs for one series.
    MarginReport:
      properties:
        model: {$ref: '#/components/schemas/MarginSpec'}
        status:
          type: string
          enum: [converged, fallback, riskless]
          title: Status
        parameters:
          additionalProperties: {type: number}
          type: object
          title: Parameters
        standard_errors:
          additionalProperties:
            anyOf:
            - {type: number}
            - {type: 'null'}
          type: object
          title: Standard Errors
        quasi_likelihood: {type: boolean, title: Quasi Likelihood}
        log_likelihood:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Log Likelihood
        aic:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Aic
        bic:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Bic
        forecast: {$ref: '#/components/schemas/NextDay'}
      type: object
      required: [model, status, parameters, standard_errors, quasi_likelihood, log_likelihood, aic, bic, forecast]
      title: MarginReport
      description: In the units of decimal changes. A parameter at a bound has no standard error.
    MarginSpec:
      properties:
        ar_order:
          anyOf:
          - {type: integer, maximum: 10.0, minimum: 1.0}
          - {type: 'null'}
          title: Ar Order
          description: 'For the mean `ar`: the lags of the change; 2 if absent.'
        arch_order:
          anyOf:
          - {type: integer, maximum: 5.0, minimum: 1.0}
          - {type: 'null'}
          title: Arch Order
          description: 'For `garch`, `gjr`, `egarch` and `aparch`: p, the lags of the shock; 1 if absent.'
        garch_order:
          anyOf:
          - {type: integer, maximum: 5.0, minimum: 0.0}
          - {type: 'null'}
          title: Garch Order
          description: 'For `garch`, `gjr`, `egarch` and `aparch`: q, the lags of the volatility; 1 if absent.'
        decay:
          anyOf:
          - {type: number, maximum: 1.0e+18, exclusiveMaximum: 1.0, minimum: 0.5}
          - {type: 'null'}
          title: Decay
          description: 'For `ewma`: the weight of yesterday''s variance, such as 0.94; estimated if absent.'
        average_days:
          anyOf:
          - {type: integer, maximum: 500.0, minimum: 5.0}
          - {type: 'null'}
          title: Average Days
          description: 'For `moving_average`: the days averaged; 60 if absent.'
        criterion:
          anyOf:
          - type: string
            enum: [aic, bic]
          - {type: 'null'}
          title: Criterion
          description: What `auto` minimises; `bic` if absent.
        mean:
          type: string
          enum: [zero, constant, ar1, ar, arma11, auto]
          title: Mean
          description: The model of the expected daily change.
          default: constant
        volatility:
          type: string
          enum: [constant, moving_average, ewma, garch, gjr, egarch, aparch, auto]
          title: Volatility
          description: The model of the size of the shocks.
          default: gjr
        distribution:
          type: string
          enum: [normal, student, skew_student, ihs, empirical, evt, auto]
          title: Distribution
          description: The law of the standardised shocks.
          default: student
        overrides:
          anyOf:
          - additionalProperties: {$ref: '#/components/schemas/MarginOverride'}
            propertyNames: {maxLength: 200, minLength: 1}
            type: object
            maxProperties: 1000
          - {type: 'null'}
          title: Overrides
          description: By series, the fields that differ from those above.
      additionalProperties: false
      type: object
      title: MarginSpec
      description: Each series' own model. The catalog describes the choices.
    MarketRisk:
      properties:
        general:
          items: {$ref: '#/components/schemas/RiskFigure'}
          type: array
          title: General
        specific:
          items: {$ref: '#/components/schemas/RiskFigure'}
          type: array
          title: Specific
        total:
          items: {$ref: '#/components/schemas/RiskFigure'}
          type: array
          title: Total
      type: object
      required: [general, specific, total]
      title: MarketRisk
    ModelRequest:
      properties:
        history:
          anyOf:
          - {$ref: '#/components/schemas/HistorySpec'}
          - {type: 'null'}
          description: The history itself.
        history_id:
          anyOf:
          - {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$'}
          - {type: 'null'}
          title: History Id
          description: 'In place of `history`: a stored one, or `sample`.'
        diagnostics:
          items:
            type: string
            enum: [descriptive_statistics, ljung_box, kolmogorov_smirnov, qq_points, volatility_path, rank_correlations,
              tail_dependence, copula_standard_errors, copula_sample, principal_components]
          type: array
          maxItems: 20
          title: Diagnostics
          description: The evidence to compute; the catalog describes each.
          default: []
        diagnostic_series:
          anyOf:
          - items: {type: string, maxLength: 200, minLength: 1}
            type: array
            maxItems: 1000
            minItems: 1
          - {type: 'null'}
          title: Diagnostic Series
          description: The series that the diagnostics cover; all if absent.
        ljung_box_lags: {type: integer, maximum: 50.0, minimum: 1.0, title: Ljung Box Lags, description: The lags
            tested., default: 10}
        model:
          $ref: '#/components/schemas/ModelSpec'
          description: What to fit; the default model if absent.
          default:
            method: copula
            margins: {distribution: student, mean: constant, volatility: gjr}
            copula: {dynamics: static, family: student}
            estimation: ifm
        series:
          anyOf:
          - items: {type: string, maxLength: 200, minLength: 1}
            type: array
            minItems: 1
          - {type: 'null'}
          title: Series
          description: Those to fit; all if absent.
      additionalProperties: false
      type: object
      title: ModelRequest
    ModelResponse:
      properties:
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
        model: {$ref: '#/components/schemas/ModelSpec'}
        series:
          items: {type: string}
          type: array
          title: Series
        days: {type: integer, title: Days}
        fitted_days:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Fitted Days
        margins:
          additionalProperties: {$ref: '#/components/schemas/MarginReport'}
          type: object
          title: Margins
        copula:
          anyOf:
          - {$ref: '#/components/schemas/CopulaReport'}
          - {type: 'null'}
        parameters:
          additionalProperties:
            anyOf:
            - {type: number}
            - items:
                anyOf:
                - {type: number}
                - {type: 'null'}
              type: array
            - items:
                items:
                  anyOf:
                  - {type: number}
                  - {type: 'null'}
                type: array
              type: array
            - items: {type: string}
              type: array
            - {type: 'null'}
          type: object
          title: Parameters
        log_likelihood:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Log Likelihood
        aic:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Aic
        bic:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Bic
        diagnostics: {$ref: '#/components/schemas/Diagnostics'}
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        id: {type: string, title: Id}
        cached: {type: boolean, title: Cached}
      type: object
      required: [as_of, model, series, days, fitted_days, margins, copula, parameters, log_likelihood, aic, bic,
        diagnostics, warnings, id, cached]
      title: ModelResponse
    ModelSpec:
      properties:
        method:
          type: string
          enum: [copula, historical, filtered_historical, riskmetrics, riskmetrics_multivariate, delta_normal, portfolio_garch,
            dcc_garch, bekk]
          title: Method
          description: The catalog describes each.
          default: copula
        margins:
          $ref: '#/components/schemas/MarginSpec'
          description: For 'copula', 'filtered_historical', 'portfolio_garch', 'dcc_garch'; each has a default.
          default: {mean: constant, volatility: gjr, distribution: student}
        copula:
          $ref: '#/components/schemas/CopulaSpec'
          description: For 'copula'.
          default: {family: student, dynamics: static}
        estimation:
          type: string
          enum: [ifm, cml, inverse_tau]
          title: Estimation
          description: 'For ''copula'': how it is fitted.'
          default: ifm
        decay: {type: number, maximum: 1.0e+18, exclusiveMaximum: 1.0, minimum: -1.0e+18, title: Decay, description: 'For
            ''riskmetrics'', ''riskmetrics_multivariate'': the weight of yesterday''s variance.', default: 0.94}
        window:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 100.0}
          - {type: 'null'}
          title: Window
          description: The latest daily changes used; all if absent.
      additionalProperties: false
      type: object
      title: ModelSpec
      description: A field that the method does not read is refused, and is left out when the model is echoed.
    NextDay:
      properties:
        mean: {type: number, title: Mean}
        volatility: {type: number, title: Volatility}
      type: object
      required: [mean, volatility]
      title: NextDay
    Notice:
      properties:
        code: {type: string, title: Code}
        message: {type: string, title: Message}
      type: object
      required: [code, message]
      title: Notice
      description: Something that was repaired, dropped, bounded or fallen back on.
    Numeraire:
      properties:
        series:
          items: {type: string, maxLength: 200, minLength: 1}
          type: array
          maxItems: 1000
          title: Series
          description: Members that are price series of the history.
          default: []
        currency:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Currency
          description: Of those series; the reporting currency if absent.
        currencies:
          items: {type: string, maxLength: 200, minLength: 1}
          type: array
          maxItems: 200
          title: Currencies
          description: Members that are currencies.
          default: []
      additionalProperties: false
      type: object
      title: Numeraire
      description: 'A benchmark to measure the portfolio in: one member, or several in equal weights.'
    Option:
      properties:
        name: {type: string, title: Name}
        description:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Description
        required: {type: boolean, title: Required}
        default: {title: Default}
        json_schema: {additionalProperties: true, type: object, title: Json Schema}
      type: object
      required: [name, description, required, default, json_schema]
      title: Option
      description: A field that goes with a choice. A null default means that it may be left out.
    Portfolio:
      properties:
        value:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18, exclusiveMinimum: 0.0}
          - {type: 'null'}
          title: Value
          description: What weights are fractions of; 1 if absent.
        currency:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Currency
          description: The reporting currency, of `value` and of every figure.
        exchange_rates:
          items: {$ref: '#/components/schemas/ExchangeRate'}
          type: array
          maxItems: 200
          title: Exchange Rates
          description: Series that link the positions' currencies to the reporting one, directly or in a chain.
          default: []
        numeraire:
          anyOf:
          - {$ref: '#/components/schemas/Numeraire'}
          - {type: 'null'}
          description: Measure P&L against this benchmark.
        positions:
          items:
            anyOf:
            - {$ref: '#/components/schemas/LinearPosition'}
            - {$ref: '#/components/schemas/Cash'}
          type: array
          maxItems: 20000
          minItems: 1
          title: Positions
          description: Each is `linear` unless it has a `type`.
      additionalProperties: false
      type: object
      required: [positions]
      title: Portfolio
      description: Positions, and the unit that they are measured in.
    PrincipalComponents:
      properties:
        deviations:
          items: {type: number}
          type: array
          title: Deviations
        explained:
          items: {type: number}
          type: array
          title: Explained
        loadings:
          items:
            items: {type: number}
            type: array
          type: array
          title: Loadings
      type: object
      required: [deviations, explained, loadings]
      title: PrincipalComponents
      description: Largest first. A row of `loadings` has length 1, and its largest entry is positive.
    Problem:
      properties:
        type: {type: string, title: Type}
        title: {type: string, title: Title}
        status: {type: integer, title: Status}
        code: {type: string, title: Code, description: 'Stable between releases: branch on this, not on the words.'}
        detail: {type: string, title: Detail}
        errors:
          items: {$ref: '#/components/schemas/FieldError'}
          type: array
          title: Errors
          description: One entry for each field at fault.
        request_id:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Request Id
          description: Finds the request in the service's log.
      type: object
      required: [type, title, status, code, detail, errors, request_id]
      title: Problem
      description: An error, as RFC 9457 describes it.
    QqPoints:
      properties:
        theoretical:
          items: {type: number}
          type: array
          title: Theoretical
        observed:
          items: {type: number}
          type: array
          title: Observed
      type: object
      required: [theoretical, observed]
      title: QqPoints
      description: The ordered residuals, thinned in the middle, against the quantiles of the fitted law.
    RankCorrelations:
      properties:
        series:
          items: {type: string}
          type: array
          title: Series
        kendall:
          items:
            items: {type: number}
            type: array
          type: array
          title: Kendall
        spearman:
          items:
            items: {type: number}
            type: array
          type: array
          title: Spearman
      type: object
      required: [series, kendall, spearman]
      title: RankCorrelations
      description: Of the residuals, or of the changes for a method without margins.
    Readiness:
      properties:
        status:
          type: string
          enum: [ready, degraded]
          title: Status
        store: {type: string, title: Store}
        workers: {type: integer, title: Workers}
      type: object
      required: [status, store, workers]
      title: Readiness
      description: '`degraded` means that the store is down: only requests that carry their own history are served.'
    RiskFigure:
      properties:
        confidence: {type: number, title: Confidence}
        var: {type: number, title: Var}
        es: {type: number, title: Es}
        var_se:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Var Se
        es_se:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Es Se
      type: object
      required: [confidence, var, es]
      title: RiskFigure
      description: 'Losses: positive when money is lost. The errors are null where nothing was simulated.'
    RiskRequest:
      properties:
        history:
          anyOf:
          - {$ref: '#/components/schemas/HistorySpec'}
          - {type: 'null'}
          description: The history itself.
        history_id:
          anyOf:
          - {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$'}
          - {type: 'null'}
          title: History Id
          description: 'In place of `history`: a stored one, or `sample`.'
        model:
          anyOf:
          - {$ref: '#/components/schemas/ModelSpec'}
          - {type: 'null'}
          description: What to fit; the default model if absent.
        model_id:
          anyOf:
          - {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$'}
          - {type: 'null'}
          title: Model Id
          description: A fitted model, in place of the history and `model`.
        portfolio: {$ref: '#/components/schemas/Portfolio'}
        confidence:
          items:
            type: number
            exclusiveMaximum: 1.0
            minimum: 0.5
            examples: [0.99]
          type: array
          maxItems: 20
          minItems: 1
          title: Confidence
          default: [0.99]
        horizon_days: {type: integer, maximum: 250.0, minimum: 1.0, title: Horizon Days, default: 1}
        simulation:
          $ref: '#/components/schemas/SimulationSpec'
          default: {paths: 65536, seed: 0, sampler: sobol}
      additionalProperties: false
      type: object
      required: [portfolio]
      title: RiskRequest
    RiskResponse:
      properties:
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
        model: {$ref: '#/components/schemas/ModelSpec'}
        horizon_days: {type: integer, title: Horizon Days}
        portfolio_value: {type: number, title: Portfolio Value}
        risk:
          items: {$ref: '#/components/schemas/RiskFigure'}
          type: array
          title: Risk
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        market_risk:
          anyOf:
          - {$ref: '#/components/schemas/MarketRisk'}
          - {type: 'null'}
        model_id: {type: string, title: Model Id}
        cached: {type: boolean, title: Cached}
      type: object
      required: [as_of, model, horizon_days, portfolio_value, risk, warnings, model_id, cached]
      title: RiskResponse
      description: '`cached` says whether the model had been fitted before.'
    RollRequest:
      properties:
        history:
          anyOf:
          - {$ref: '#/components/schemas/HistorySpec'}
          - {type: 'null'}
          description: The history itself.
        history_id:
          anyOf:
          - {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$'}
          - {type: 'null'}
          title: History Id
          description: 'In place of `history`: a stored one, or `sample`.'
        diagnostics:
          items:
            type: string
            enum: [descriptive_statistics, ljung_box, kolmogorov_smirnov, qq_points, volatility_path, rank_correlations,
              tail_dependence, copula_standard_errors, copula_sample, principal_components]
          type: array
          maxItems: 20
          title: Diagnostics
          description: The evidence to compute; the catalog describes each.
          default: []
        diagnostic_series:
          anyOf:
          - items: {type: string, maxLength: 200, minLength: 1}
            type: array
            maxItems: 1000
            minItems: 1
          - {type: 'null'}
          title: Diagnostic Series
          description: The series that the diagnostics cover; all if absent.
        ljung_box_lags: {type: integer, maximum: 50.0, minimum: 1.0, title: Ljung Box Lags, description: The lags
            tested., default: 10}
      additionalProperties: false
      type: object
      title: RollRequest
      description: A history that holds the model's last day and goes on from there.
    RowsSpec:
      properties:
        dates:
          anyOf:
          - items: {type: string, format: date}
            type: array
          - {type: 'null'}
          title: Dates
        series:
          additionalProperties:
            items:
              anyOf:
              - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
              - {type: 'null'}
            type: array
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          minProperties: 1
          title: Series
      additionalProperties: false
      type: object
      required: [series]
      title: RowsSpec
      description: Values by series, oldest first unless dated. A missing value is null.
    SimulationSpec:
      properties:
        paths: {type: integer, maximum: 4194304.0, minimum: 100.0, title: Paths, default: 65536}
        seed: {type: integer, exclusiveMaximum: 9.223372036854776e+18, minimum: 0.0, title: Seed, default: 0}
        sampler:
          type: string
          enum: [sobol, pseudo]
          title: Sampler
          default: sobol
      additionalProperties: false
      type: object
      title: SimulationSpec
    StoredHistory:
      properties:
        id: {type: string, title: Id}
        rows: {type: integer, title: Rows}
        first_date:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: First Date
        last_date:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Last Date
        series:
          items: {type: string}
          type: array
          title: Series
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        history: {$ref: '#/components/schemas/HistorySpec'}
      type: object
      required: [id, rows, first_date, last_date, series, warnings, history]
      title: StoredHistory
    TailCoefficients:
      properties:
        series:
          items: {type: string}
          type: array
          title: Series
        lower:
          items:
            items: {type: number}
            type: array
          type: array
          title: Lower
        upper:
          items:
            items: {type: number}
            type: array
          type: array
          title: Upper
      type: object
      required: [series, lower, upper]
      title: TailCoefficients
    TestResult:
      properties:
        statistic: {type: number, title: Statistic}
        p_value:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: P Value
      type: object
      required: [statistic, p_value]
      title: TestResult
    VolatilityPath:
      properties:
        changes:
          items: {type: number}
          type: array
          title: Changes
        volatility:
          items: {type: number}
          type: array
          title: Volatility
      type: object
      required: [changes, volatility]
      title: VolatilityPath
      description: Entry i of `volatility` is the forecast for entry i of `changes`.
    VolatilityPaths:
      properties:
        dates:
          anyOf:
          - items: {type: string}
            type: array
          - {type: 'null'}
          title: Dates
        series:
          additionalProperties: {$ref: '#/components/schemas/VolatilityPath'}
          type: object
          title: Series
      type: object
      required: [dates, series]
      title: VolatilityPaths
  securitySchemes:
    bearer: {type: http, scheme: bearer}
    api_key: {type: apiKey, in: header, name: X-API-Key}
  responses:
    Problem401:
      description: The API key is missing or unknown.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Problem403:
      description: The key's role, or the page's origin, does not allow this.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Problem404:
      description: An id or a name stands for nothing.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Problem409:
      description: The request conflicts with what is stored.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Problem413:
      description: The body is too large.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Problem415:
      description: The body is compressed, or of a kind that the route does not read.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Problem422:
      description: A field is at fault; `errors` says which and why.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Problem503:
      description: The queue is full, or the store or a worker is down. Wait for `Retry-After`.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Problem504:
      description: The time limit passed.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
