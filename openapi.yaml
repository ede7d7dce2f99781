openapi: 3.1.0
info: {title: copula-risk, description: 'Value-at-Risk and Expected Shortfall from copula-GARCH models, with backtests
    and limit checks.


    VaR and ES are losses: positive when money is lost. Confidence is a level such as 0.99. Whatever was repaired

    or fallen back on is listed in `warnings`. The history `sample` and the model `sample` always exist, so the

    examples run as they stand.

    ', version: 0.3.0}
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
              with-a-fitted-model:
                summary: With a fitted model
                value:
                  model_id: sample
                  portfolio:
                    positions:
                    - {asset: CHF, quantity: 250000}
                    - {asset: NOK, quantity: -3000000}
              dollars-and-pounds:
                summary: Dollars and pounds
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - {asset: USD, value: 600000}
                    - {asset: GBP, value: 400000}
                  confidence: [0.99, 0.975]
              against-a-basket-of-currencies:
                summary: Against a basket of currencies
                value:
                  history_id: sample
                  portfolio:
                    value: 1000000
                    numeraire:
                      series: [USD, GBP, JPY, CHF]
                    positions:
                    - {asset: USD, weight: 0.7}
                    - {asset: GBP, weight: 0.3}
              dollars-hedged-with-a-future:
                summary: Dollars hedged with a future
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - {asset: USD, quantity: 1000000}
                    - {type: future, asset: USD, quantity: -6, multiplier: 125000, expiry: 3M}
              as-of-a-past-day-without-the-brexit-vote:
                summary: As of a past day without the brexit vote
                value:
                  history_id: sample
                  as_of: '2016-12-30'
                  model:
                    gaps: fill
                    ignore:
                    - {series: GBP, date: '2016-06-24'}
                  portfolio:
                    positions:
                    - {asset: USD, value: 600000}
                    - {asset: GBP, value: 400000}
              explained-by-position-and-desk:
                summary: Explained by position and desk
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - asset: USD
                      value: 600000
                      tags: {desk: Americas}
                    - asset: CAD
                      value: -200000
                      tags: {desk: Americas}
                    - asset: GBP
                      value: 400000
                      tags: {desk: Europe}
                  explain:
                    tags: [desk]
                    histogram_bins: 20
                    worst_scenarios: 3
              a-delivered-put-that-expires-inside-the-horizon:
                summary: A delivered put that expires inside the horizon
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - {asset: USD, quantity: 1000000}
                    - type: option
                      asset: USD
                      underlying: currency
                      right: put
                      strike: 0.86
                      expiry: 0.012
                      quantity: 1000000
                      settlement: physical
                      rate: 0.02
                      foreign_rate: 0.04
                      volatility: {model: black, value: 0.08}
                  horizon_days: 10
                  explain: {worst_scenarios: 3}
              a-currency-option-by-delta-gamma:
                summary: A currency option by delta gamma
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - type: option
                      asset: USD
                      underlying: currency
                      right: call
                      strike: 0.86
                      expiry: 0.25
                      quantity: -1000000
                      rate: 0.02
                      foreign_rate: 0.04
                      volatility: {model: black, value: 0.08}
                  model: {method: delta_gamma, window: 500}
                  horizon_days: 10
              accounts-in-three-currencies-reported-in-dollars:
                summary: Accounts in three currencies reported in dollars
                value:
                  history_id: sample
                  portfolio:
                    currency: USD
                    exchange_rates:
                    - {series: USD, base: USD, quote: EUR}
                    - {series: GBP, base: GBP, quote: EUR}
                    - {series: JPY, base: JPY, quote: EUR}
                    positions:
                    - {type: cash, currency: EUR, value: 500000}
                    - {type: cash, currency: JPY, value: -40000000}
                    - {type: savings_account, currency: GBP, value: 300000, rate: 0.04}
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
              a-made-up-spread-future-and-its-option:
                summary: A made up spread future and its option
                value:
                  portfolio:
                    positions:
                    - {asset: spread, quantity: 1000}
                    - type: option
                      asset: spread
                      underlying: future
                      right: call
                      strike: 0
                      expiry: 0.25
                      quantity: -1000
                      rate: 0.04
                      volatility: {model: normal, value: 4}
                  history:
                    kind: absolute_prices
                    series:
                      spread: [0.65, 0.83, -0.05, -0.37, -0.46, -0.39, -0.2, -0.07, -0.11, 0.11, 0.43, 0.36, 0.22,
                        0.4, 0.45, 0.26, 0.01, 0.09, 0.04, 0.06, -0.06, -0.16, -0.27, -0.5, -0.27, -0.75, -0.65,
                        -1.05, -1.15, -0.7, -1.05, -1.05, -1.36, -1.39, -1.56, -1.7, -1.5, -2.2, -2.6, -1.88, -1.78,
                        -1.28, -1.39, -1.09, -1.43, -1.26, -1.52, -1.36, -0.92, -1.24, -1.79, -1.74, -1.52, -0.74,
                        -0.93, -1.42, -1.06, -1.77, -1.63, -1.86, -1.81, -2.05, -1.87, -1.84, -1.84, -1.72, -1.44,
                        -1.21, -0.93, -1.02, -0.8, -0.95, -0.61, -0.87, -1.14, -1.28, -1.21, -1.27, -1.39, -1.38,
                        -1.75, -1.22, -1.32, -1.34, -0.93, -1.09, -0.95, -1.31, -1.31, -0.9, -0.95, -0.77, -0.66,
                        -0.74, -0.8, -0.97, -1.09, -1.06, -0.91, -1.0, -0.6]
              a-hedged-put-with-made-up-implied-volatility:
                summary: A hedged put with made up implied volatility
                value:
                  portfolio:
                    positions:
                    - type: option
                      asset: ACME
                      right: put
                      strike: 95
                      expiry: 0.5
                      quantity: 1000
                      rate: 0.03
                      dividend_yield: 0.01
                      volatility: {model: black, series: ACME vol, series_unit: percent}
                    - {asset: ACME, quantity: 330}
                  history:
                    series:
                      ACME: [107.02, 106.48, 104.87, 104.89, 107.75, 108.77, 109.09, 110.68, 111.37, 112.22, 108.33,
                        108.88, 110.86, 111.64, 115.0, 111.54, 111.13, 111.0, 107.83, 106.09, 107.09, 106.74, 107.58,
                        106.44, 106.87, 105.64, 105.47, 104.85, 107.23, 108.03, 107.31, 106.1, 106.28, 104.55, 104.43,
                        104.24, 103.08, 101.91, 102.12, 102.0, 101.95, 102.16, 102.01, 102.71, 102.6, 105.29, 105.64,
                        106.13, 106.04, 103.56, 104.89, 103.15, 103.61, 101.61, 100.95, 97.86, 100.7, 100.8, 100.22,
                        102.08, 100.97, 101.77, 101.59, 102.11, 103.09, 102.24, 103.9, 104.66, 103.96, 105.42, 105.28,
                        107.3, 107.4, 105.35, 104.13, 103.03, 102.98, 102.05, 102.09, 99.94, 97.05, 96.91, 97.54,
                        97.59, 97.83, 98.04, 96.2, 95.29, 94.04, 94.91, 93.75, 93.62, 94.94, 96.54, 95.92, 96.43,
                        100.54, 102.35, 102.12, 102.5, 100.0]
                      ACME vol: [13.7, 13.7, 14.1, 13.9, 13.6, 13.7, 13.2, 13.2, 12.8, 12.6, 14.6, 14.1, 13.2, 12.7,
                        11.8, 12.9, 13.4, 14.1, 15.1, 15.8, 15.7, 16.1, 16.0, 16.5, 15.6, 15.9, 17.7, 18.3, 17.9,
                        17.4, 18.7, 18.5, 18.6, 19.6, 19.3, 19.2, 18.7, 18.2, 18.6, 18.8, 18.9, 19.3, 19.0, 18.8,
                        18.9, 17.9, 18.4, 19.4, 18.1, 18.4, 18.7, 19.5, 18.1, 18.9, 18.9, 21.1, 20.7, 20.9, 21.0,
                        18.4, 19.1, 18.6, 19.1, 18.9, 18.3, 18.3, 18.1, 17.9, 20.5, 20.2, 20.4, 19.7, 19.2, 19.4,
                        19.8, 20.8, 20.6, 21.5, 21.5, 21.9, 23.3, 23.5, 23.8, 24.1, 23.7, 23.7, 25.0, 25.7, 26.6,
                        26.4, 27.9, 27.7, 28.1, 23.9, 23.7, 23.8, 21.6, 21.9, 22.3, 22.9, 24.0]
              bonds-on-made-up-par-yields:
                summary: Bonds on made up par yields
                value:
                  portfolio:
                    positions:
                    - {type: fixed_coupon_bond, curve: USD, notional: 1000000, coupon: 0.0425, frequency: 2, maturity: 9.3}
                    - {type: zero_coupon_bond, curve: USD, notional: -500000, maturity: 5}
                  horizon_days: 10
                  history:
                    kind: rates
                    unit: percent
                    curves:
                      USD:
                        quote: par
                        compounding: semiannual
                        pillars: {1Y: 1, 5Y: 5, 10Y: 10}
                    series:
                      1Y: [4.24, 4.23, 4.21, 4.21, 4.24, 4.27, 4.27, 4.26, 4.2, 4.2, 4.18, 4.15, 4.12, 4.18, 4.14,
                        4.13, 4.09, 4.18, 4.13, 4.16, 4.1, 4.12, 4.15, 4.14, 4.14, 4.11, 4.11, 4.14, 4.21, 4.15,
                        4.09, 4.12, 4.13, 4.14, 4.02, 4.02, 3.99, 3.98, 3.93, 3.94, 3.94, 3.98, 4.07, 4.05, 4.04,
                        4.06, 4.04, 3.98, 3.95, 3.9, 3.88, 3.87, 3.89, 3.89, 3.87, 3.83, 3.81, 3.79, 3.79, 3.8,
                        3.82, 3.84, 3.89, 3.91, 3.91, 3.9, 3.92, 3.89, 3.92, 3.95, 3.99, 4.0, 4.02, 4.04, 4.04,
                        4.05, 4.04, 4.02, 4.0, 3.99, 3.97, 4.02, 3.99, 3.98, 3.91, 3.91, 3.93, 3.95, 3.97, 3.95,
                        3.96, 3.97, 3.87, 3.82, 3.77, 3.73, 3.72, 3.75, 3.72, 3.72, 3.7]
                      5Y: [4.17, 4.18, 4.13, 4.13, 4.16, 4.18, 4.17, 4.15, 4.09, 4.09, 4.07, 4.06, 4.01, 4.05, 4.01,
                        4.01, 3.97, 4.05, 3.98, 4.0, 3.93, 3.95, 4.01, 3.99, 3.99, 3.99, 3.99, 4.05, 4.11, 4.07,
                        4.01, 4.04, 4.02, 4.03, 3.94, 3.93, 3.9, 3.89, 3.85, 3.88, 3.88, 3.91, 4.01, 3.99, 4.0,
                        4.02, 4.0, 3.96, 3.91, 3.87, 3.85, 3.82, 3.83, 3.82, 3.8, 3.78, 3.76, 3.77, 3.77, 3.78,
                        3.79, 3.82, 3.84, 3.85, 3.86, 3.86, 3.89, 3.86, 3.89, 3.94, 3.97, 3.99, 4.01, 4.02, 4.03,
                        4.04, 4.03, 4.03, 4.0, 3.99, 3.99, 4.04, 4.02, 4.0, 3.93, 3.92, 3.93, 3.96, 3.98, 3.94,
                        3.96, 3.96, 3.91, 3.87, 3.83, 3.8, 3.81, 3.85, 3.83, 3.83, 3.8]
                      10Y: [4.52, 4.52, 4.5, 4.51, 4.55, 4.58, 4.57, 4.57, 4.51, 4.52, 4.49, 4.46, 4.43, 4.49, 4.43,
                        4.43, 4.43, 4.53, 4.45, 4.46, 4.41, 4.44, 4.48, 4.46, 4.45, 4.43, 4.44, 4.49, 4.55, 4.5,
                        4.43, 4.48, 4.44, 4.44, 4.37, 4.36, 4.32, 4.33, 4.3, 4.33, 4.36, 4.39, 4.46, 4.44, 4.43,
                        4.45, 4.43, 4.37, 4.35, 4.34, 4.33, 4.26, 4.27, 4.26, 4.24, 4.21, 4.21, 4.21, 4.21, 4.22,
                        4.24, 4.25, 4.28, 4.26, 4.29, 4.28, 4.29, 4.27, 4.31, 4.34, 4.37, 4.4, 4.41, 4.42, 4.43,
                        4.41, 4.4, 4.42, 4.39, 4.4, 4.39, 4.44, 4.41, 4.4, 4.32, 4.32, 4.34, 4.39, 4.39, 4.35, 4.35,
                        4.37, 4.3, 4.25, 4.21, 4.18, 4.18, 4.23, 4.21, 4.22, 4.2]
              a-swap-and-a-fra-on-a-made-up-curve:
                summary: A swap and a fra on a made up curve
                value:
                  portfolio:
                    positions:
                    - {type: swap, curve: EUR, notional: 1000000, fixed_rate: 0.025, side: payer, start: -0.1, maturity: 7.4,
                      frequency: 2, fixing: 0.021}
                    - {type: fra, curve: EUR, notional: 1000000, fixed_rate: 0.022, side: receiver, start: 0.5,
                      maturity: 1}
                  history:
                    kind: rates
                    unit: percent
                    curves:
                      EUR:
                        quote: zero
                        compounding: annual
                        pillars: {1Y: 1, 5Y: 5, 10Y: 10}
                    series:
                      1Y: [2.9, 2.85, 2.81, 2.82, 2.87, 2.87, 2.91, 2.9, 2.89, 2.89, 2.88, 2.93, 2.86, 2.86, 2.89,
                        2.89, 2.89, 2.93, 2.91, 2.9, 2.95, 2.9, 2.94, 2.94, 2.91, 2.9, 2.86, 2.89, 2.88, 2.88, 2.88,
                        2.92, 2.91, 2.84, 2.85, 2.88, 2.89, 2.85, 2.83, 2.8, 2.81, 2.78, 2.82, 2.82, 2.78, 2.76,
                        2.73, 2.71, 2.71, 2.7, 2.71, 2.7, 2.68, 2.68, 2.63, 2.56, 2.57, 2.54, 2.48, 2.51, 2.52,
                        2.26, 2.22, 2.24, 2.28, 2.3, 2.28, 2.24, 2.21, 2.25, 2.29, 2.31, 2.31, 2.24, 2.27, 2.2,
                        2.19, 2.17, 2.23, 2.21, 2.26, 2.26, 2.24, 2.23, 2.27, 2.19, 2.2, 2.17, 2.19, 2.17, 2.14,
                        2.15, 2.13, 2.1, 2.09, 2.12, 2.12, 2.17, 2.17, 2.12, 2.1]
                      5Y: [3.05, 3.03, 2.98, 3.0, 3.05, 3.05, 3.09, 3.08, 3.06, 3.05, 3.04, 3.07, 3.03, 3.03, 3.05,
                        3.03, 3.04, 3.09, 3.08, 3.08, 3.13, 3.1, 3.13, 3.13, 3.11, 3.11, 3.07, 3.09, 3.09, 3.08,
                        3.08, 3.13, 3.13, 3.06, 3.07, 3.09, 3.1, 3.08, 3.05, 3.04, 3.06, 3.03, 3.06, 3.06, 3.03,
                        2.98, 2.96, 2.95, 2.96, 2.95, 2.94, 2.94, 2.93, 2.91, 2.86, 2.81, 2.82, 2.78, 2.72, 2.72,
                        2.73, 2.48, 2.42, 2.44, 2.49, 2.48, 2.47, 2.44, 2.42, 2.44, 2.51, 2.52, 2.52, 2.48, 2.51,
                        2.45, 2.49, 2.46, 2.5, 2.48, 2.52, 2.51, 2.5, 2.48, 2.51, 2.43, 2.45, 2.43, 2.46, 2.45,
                        2.43, 2.44, 2.41, 2.37, 2.38, 2.41, 2.4, 2.43, 2.45, 2.43, 2.4]
                      10Y: [3.67, 3.62, 3.6, 3.62, 3.66, 3.66, 3.69, 3.69, 3.66, 3.63, 3.62, 3.65, 3.58, 3.6, 3.6,
                        3.58, 3.57, 3.61, 3.61, 3.61, 3.64, 3.63, 3.63, 3.63, 3.61, 3.59, 3.55, 3.56, 3.54, 3.53,
                        3.52, 3.57, 3.55, 3.48, 3.48, 3.53, 3.54, 3.51, 3.46, 3.44, 3.44, 3.41, 3.45, 3.45, 3.43,
                        3.39, 3.36, 3.34, 3.34, 3.33, 3.33, 3.33, 3.3, 3.3, 3.26, 3.2, 3.21, 3.16, 3.12, 3.14, 3.14,
                        2.86, 2.81, 2.84, 2.89, 2.92, 2.9, 2.86, 2.84, 2.87, 2.91, 2.92, 2.91, 2.84, 2.88, 2.83,
                        2.82, 2.82, 2.89, 2.87, 2.91, 2.91, 2.89, 2.89, 2.92, 2.84, 2.86, 2.83, 2.87, 2.85, 2.82,
                        2.82, 2.79, 2.75, 2.74, 2.77, 2.79, 2.83, 2.85, 2.84, 2.8]
              rate-options-on-a-made-up-negative-curve:
                summary: Rate options on a made up negative curve
                value:
                  portfolio:
                    positions:
                    - type: cap
                      curve: EUR
                      notional: 1000000
                      strike: 0.01
                      start: 1
                      maturity: 10
                      frequency: 4
                      volatility: {model: normal, value: 0.008}
                    - type: floor
                      curve: EUR
                      notional: 1000000
                      strike: -0.005
                      maturity: 5
                      volatility: {model: shifted_black, shift: 0.03, value: 0.2}
                    - type: swaption
                      curve: EUR
                      notional: 1000000
                      strike: 0.002
                      side: receiver
                      expiry: 2
                      maturity: 7
                      volatility: {model: normal, historical_days: 100}
                  history:
                    kind: rates
                    unit: percent
                    curves:
                      EUR:
                        quote: zero
                        compounding: continuous
                        pillars: {1Y: 1, 5Y: 5, 10Y: 10}
                    series:
                      1Y: [0.29, 0.26, 0.19, 0.22, 0.22, 0.27, 0.28, 0.19, 0.11, 0.17, 0.12, 0.13, 0.14, 0.12, 0.14,
                        0.26, 0.2, 0.18, 0.22, 0.19, 0.24, 0.23, 0.22, 0.16, 0.13, 0.24, 0.19, 0.29, 0.32, 0.37,
                        0.35, 0.33, 0.31, 0.28, 0.25, 0.29, 0.28, 0.27, 0.18, 0.17, 0.15, 0.17, 0.13, 0.13, 0.07,
                        0.08, 0.14, 0.1, 0.11, 0.12, 0.12, 0.12, 0.12, 0.23, 0.21, 0.23, 0.27, 0.24, 0.14, 0.1,
                        0.06, 0.02, -0.02, -0.03, -0.06, 0.04, 0.05, 0.04, 0.06, 0.03, 0.02, 0.02, 0.03, 0.02, -0.02,
                        -0.06, -0.17, -0.16, -0.12, -0.18, -0.21, -0.17, -0.17, -0.2, -0.2, -0.23, -0.27, -0.26,
                        -0.25, -0.25, -0.23, -0.25, -0.27, -0.26, -0.34, -0.41, -0.47, -0.39, -0.48, -0.5, -0.5]
                      5Y: [0.54, 0.52, 0.45, 0.49, 0.49, 0.54, 0.54, 0.42, 0.35, 0.4, 0.34, 0.35, 0.36, 0.33, 0.33,
                        0.46, 0.42, 0.39, 0.4, 0.38, 0.44, 0.43, 0.41, 0.36, 0.34, 0.45, 0.4, 0.48, 0.53, 0.56,
                        0.52, 0.5, 0.47, 0.45, 0.41, 0.44, 0.43, 0.43, 0.38, 0.37, 0.35, 0.37, 0.33, 0.35, 0.31,
                        0.3, 0.34, 0.3, 0.33, 0.34, 0.33, 0.34, 0.33, 0.42, 0.4, 0.41, 0.41, 0.39, 0.3, 0.27, 0.23,
                        0.2, 0.17, 0.15, 0.11, 0.2, 0.2, 0.21, 0.24, 0.19, 0.19, 0.17, 0.19, 0.18, 0.13, 0.09, -0.02,
                        -0.0, 0.04, 0.01, -0.03, 0.02, 0.02, -0.02, -0.01, -0.04, -0.08, -0.07, -0.07, -0.06, -0.05,
                        -0.08, -0.1, -0.07, -0.14, -0.19, -0.25, -0.18, -0.28, -0.29, -0.3]
                      10Y: [0.72, 0.7, 0.64, 0.66, 0.68, 0.74, 0.76, 0.67, 0.64, 0.7, 0.65, 0.65, 0.65, 0.62, 0.65,
                        0.77, 0.72, 0.71, 0.73, 0.71, 0.76, 0.74, 0.73, 0.68, 0.65, 0.78, 0.71, 0.81, 0.86, 0.88,
                        0.87, 0.85, 0.83, 0.8, 0.78, 0.8, 0.8, 0.8, 0.75, 0.73, 0.72, 0.74, 0.69, 0.69, 0.65, 0.67,
                        0.71, 0.69, 0.71, 0.73, 0.73, 0.72, 0.72, 0.82, 0.81, 0.82, 0.84, 0.83, 0.73, 0.71, 0.69,
                        0.66, 0.65, 0.65, 0.6, 0.7, 0.68, 0.69, 0.72, 0.66, 0.64, 0.63, 0.65, 0.64, 0.6, 0.54, 0.45,
                        0.45, 0.5, 0.47, 0.41, 0.47, 0.44, 0.4, 0.41, 0.38, 0.33, 0.33, 0.33, 0.32, 0.32, 0.31,
                        0.29, 0.31, 0.24, 0.17, 0.1, 0.19, 0.1, 0.11, 0.1]
              overnight-swaps-credit-and-fx-on-made-up-discount-factors:
                summary: Overnight swaps credit and fx on made up discount factors
                value:
                  portfolio:
                    currency: USD
                    exchange_rates:
                    - {series: EURUSD, base: EUR, quote: USD}
                    positions:
                    - {type: swap, curve: SOFR, floating: compounded, day_count: act/360, side: payer, notional: 10000000,
                      fixed_rate: 0.045, start: 2D, maturity: 2Y, frequency: 1, calendar: UnitedStates/SOFR, roll: modified_following,
                      payment_days: 2}
                    - {type: fixed_coupon_bond, curve: SOFR, notional: 2000000, coupon: 0.05, frequency: 2, day_count: 30/360,
                      maturity: '2028-11-15', price: 97.25, spread_series: BBB spread}
                    - {type: floating_rate_note, curve: SOFR, floating: compounded, day_count: act/360, notional: 1000000,
                      margin: 0.009, maturity: '2027-01-20', calendar: UnitedStates/SOFR, roll: modified_following,
                      spread_series: BBB spread}
                    - type: fx_forward
                      maturity: 6M
                      buy: {currency: USD, amount: 1100000, curve: SOFR}
                      sell: {currency: EUR, amount: 1000000, curve: ESTR}
                    - type: cross_currency_swap
                      start: '2023-02-06'
                      maturity: 5Y
                      calendar: TARGET+UnitedStates/SOFR
                      roll: modified_following
                      receive: {currency: EUR, notional: 2000000, curve: ESTR, floating: compounded, day_count: act/360,
                        margin: -0.0015}
                      pay: {currency: USD, notional: 2160000, curve: SOFR, fixed_rate: 0.04, frequency: 2}
                  history:
                    kinds: {BBB spread: rates}
                    curves:
                      SOFR:
                        quote: discount
                        pillars: {SOFR 1M: 0.0833, SOFR 1Y: 1, SOFR 5Y: 5}
                      ESTR:
                        quote: discount
                        pillars: {ESTR 1M: 0.0833, ESTR 1Y: 1, ESTR 5Y: 5}
                    dates: ['2023-10-20', '2023-10-23', '2023-10-24', '2023-10-25', '2023-10-26', '2023-10-27',
                      '2023-10-30', '2023-10-31', '2023-11-01', '2023-11-02', '2023-11-03', '2023-11-06', '2023-11-07',
                      '2023-11-08', '2023-11-09', '2023-11-10', '2023-11-13', '2023-11-14', '2023-11-15', '2023-11-16',
                      '2023-11-17', '2023-11-20', '2023-11-21', '2023-11-22', '2023-11-23', '2023-11-24', '2023-11-27',
                      '2023-11-28', '2023-11-29', '2023-11-30', '2023-12-01', '2023-12-04', '2023-12-05', '2023-12-06',
                      '2023-12-07', '2023-12-08', '2023-12-11', '2023-12-12', '2023-12-13', '2023-12-14', '2023-12-15',
                      '2023-12-18', '2023-12-19', '2023-12-20', '2023-12-21', '2023-12-22', '2023-12-25', '2023-12-26',
                      '2023-12-27', '2023-12-28', '2023-12-29', '2024-01-01', '2024-01-02', '2024-01-03', '2024-01-04',
                      '2024-01-05', '2024-01-08', '2024-01-09', '2024-01-10', '2024-01-11', '2024-01-12', '2024-01-15',
                      '2024-01-16', '2024-01-17', '2024-01-18', '2024-01-19', '2024-01-22', '2024-01-23', '2024-01-24',
                      '2024-01-25', '2024-01-26', '2024-01-29', '2024-01-30', '2024-01-31', '2024-02-01', '2024-02-02',
                      '2024-02-05', '2024-02-06', '2024-02-07', '2024-02-08', '2024-02-09', '2024-02-12', '2024-02-13',
                      '2024-02-14', '2024-02-15', '2024-02-16', '2024-02-19', '2024-02-20', '2024-02-21', '2024-02-22',
                      '2024-02-23', '2024-02-26', '2024-02-27', '2024-02-28', '2024-02-29', '2024-03-01', '2024-03-04',
                      '2024-03-05', '2024-03-06', '2024-03-07', '2024-03-08', '2024-03-11', '2024-03-12', '2024-03-13',
                      '2024-03-14', '2024-03-15']
                    series:
                      SOFR 1M: [0.995531, 0.995526, 0.995526, 0.995529, 0.995528, 0.99552, 0.995523, 0.995516, 0.995508,
                        0.995503, 0.995515, 0.995522, 0.995524, 0.995527, 0.995528, 0.995516, 0.995518, 0.995511,
                        0.995511, 0.995515, 0.995516, 0.995537, 0.995531, 0.995533, 0.995543, 0.995544, 0.995544,
                        0.995539, 0.995545, 0.995548, 0.995551, 0.995552, 0.99555, 0.995552, 0.995562, 0.995567,
                        0.995573, 0.995568, 0.995573, 0.995591, 0.995577, 0.995574, 0.995572, 0.995573, 0.995579,
                        0.995576, 0.995594, 0.99559, 0.995593, 0.995598, 0.995585, 0.995588, 0.995583, 0.995592,
                        0.995584, 0.995583, 0.995576, 0.995582, 0.99558, 0.995584, 0.995579, 0.995568, 0.995572,
                        0.99557, 0.995568, 0.995577, 0.995576, 0.995577, 0.995578, 0.995588, 0.995589, 0.99559,
                        0.995604, 0.995604, 0.9956, 0.995589, 0.995593, 0.995585, 0.995575, 0.995564, 0.995558,
                        0.995558, 0.995555, 0.995562, 0.995564, 0.995573, 0.995581, 0.995577, 0.99558, 0.995585,
                        0.995577, 0.995576, 0.995578, 0.995584, 0.995583, 0.995572, 0.995576, 0.995592, 0.995598,
                        0.9956, 0.995593, 0.995593, 0.995579, 0.995582, 0.995588, 0.995593]
                      SOFR 1Y: [0.949318, 0.948963, 0.949102, 0.949113, 0.949119, 0.948778, 0.948903, 0.948605,
                        0.948357, 0.948278, 0.948777, 0.949083, 0.949115, 0.949046, 0.949146, 0.948836, 0.948883,
                        0.948639, 0.948771, 0.948969, 0.948917, 0.949455, 0.949174, 0.948983, 0.949282, 0.94951,
                        0.949525, 0.949448, 0.949544, 0.949747, 0.949735, 0.949844, 0.949693, 0.949709, 0.949872,
                        0.949932, 0.950115, 0.950009, 0.950141, 0.950886, 0.950316, 0.950278, 0.950035, 0.950102,
                        0.950411, 0.950264, 0.950846, 0.950772, 0.950899, 0.95105, 0.950642, 0.950652, 0.950543,
                        0.950809, 0.950701, 0.950652, 0.950402, 0.950603, 0.950508, 0.95052, 0.950434, 0.950164,
                        0.950253, 0.950156, 0.95007, 0.95044, 0.950421, 0.950334, 0.950434, 0.95065, 0.950604, 0.950709,
                        0.951156, 0.95128, 0.951127, 0.950816, 0.950885, 0.950557, 0.950035, 0.949725, 0.949713,
                        0.949864, 0.949672, 0.950105, 0.95024, 0.950586, 0.951061, 0.950922, 0.950961, 0.95121,
                        0.950924, 0.950883, 0.950933, 0.951124, 0.950905, 0.950749, 0.950865, 0.951508, 0.95155,
                        0.951531, 0.951335, 0.951212, 0.95074, 0.950816, 0.950918, 0.951229]
                      SOFR 5Y: [0.801399, 0.79869, 0.799817, 0.799787, 0.799866, 0.797381, 0.798288, 0.79613, 0.794449,
                        0.794012, 0.797652, 0.799853, 0.800044, 0.799304, 0.800093, 0.798081, 0.798399, 0.796673,
                        0.79779, 0.799246, 0.798741, 0.80226, 0.800199, 0.798499, 0.800534, 0.802418, 0.80255, 0.802118,
                        0.802642, 0.804218, 0.803954, 0.804846, 0.803653, 0.803693, 0.804609, 0.804865, 0.806143,
                        0.805475, 0.806344, 0.811816, 0.807634, 0.807466, 0.805496, 0.806021, 0.808338, 0.807248,
                        0.811328, 0.810882, 0.811837, 0.81286, 0.810013, 0.809983, 0.809256, 0.811121, 0.810564,
                        0.810182, 0.808417, 0.809837, 0.809149, 0.809039, 0.808523, 0.80681, 0.807337, 0.806618,
                        0.805982, 0.808707, 0.808576, 0.807809, 0.808572, 0.809936, 0.809531, 0.810358, 0.813504,
                        0.814538, 0.813434, 0.81132, 0.811695, 0.809318, 0.805352, 0.803259, 0.803442, 0.804717,
                        0.803266, 0.806599, 0.807603, 0.810135, 0.813793, 0.812789, 0.813005, 0.814884, 0.812806,
                        0.812533, 0.812854, 0.814197, 0.812387, 0.811553, 0.812356, 0.817073, 0.817139, 0.816904,
                        0.815554, 0.814496, 0.811158, 0.811644, 0.812248, 0.814647]
                      ESTR 1M: [0.996828, 0.996826, 0.99683, 0.996847, 0.996853, 0.996866, 0.996861, 0.996847, 0.996846,
                        0.996836, 0.996839, 0.996847, 0.996849, 0.99685, 0.996855, 0.996854, 0.996847, 0.996839,
                        0.996826, 0.996817, 0.996816, 0.99682, 0.996812, 0.996814, 0.996817, 0.996818, 0.996801,
                        0.996796, 0.996815, 0.996819, 0.99682, 0.996832, 0.996826, 0.996818, 0.996814, 0.996812,
                        0.996822, 0.996832, 0.996827, 0.996842, 0.996838, 0.99684, 0.996836, 0.996846, 0.996851,
                        0.996856, 0.996853, 0.996852, 0.996838, 0.996826, 0.996834, 0.996829, 0.996837, 0.996854,
                        0.996853, 0.996842, 0.996836, 0.996825, 0.996822, 0.996815, 0.996815, 0.996822, 0.996816,
                        0.996816, 0.996798, 0.996812, 0.996805, 0.9968, 0.996811, 0.996802, 0.99681, 0.99681, 0.996818,
                        0.996822, 0.996818, 0.996819, 0.996808, 0.996806, 0.996797, 0.996808, 0.996807, 0.996801,
                        0.996792, 0.9968, 0.996807, 0.996808, 0.9968, 0.996797, 0.996788, 0.996797, 0.996779, 0.99679,
                        0.996782, 0.996785, 0.996778, 0.996771, 0.99676, 0.996768, 0.996777, 0.996776, 0.996766,
                        0.996757, 0.996754, 0.996742, 0.996747, 0.996755]
                      ESTR 1Y: [0.969364, 0.969391, 0.969594, 0.970188, 0.970438, 0.970871, 0.97081, 0.970269, 0.970249,
                        0.970026, 0.970205, 0.970355, 0.970486, 0.970664, 0.970956, 0.970928, 0.97066, 0.970492,
                        0.969927, 0.969689, 0.969737, 0.969965, 0.969702, 0.969836, 0.969747, 0.969786, 0.969042,
                        0.968864, 0.969529, 0.96971, 0.96967, 0.970084, 0.969746, 0.969553, 0.969417, 0.969343,
                        0.969613, 0.969869, 0.969711, 0.970311, 0.970133, 0.97024, 0.970007, 0.970382, 0.97061,
                        0.970831, 0.970616, 0.970551, 0.970092, 0.969744, 0.969852, 0.969576, 0.969757, 0.970198,
                        0.970107, 0.969653, 0.969524, 0.969261, 0.968973, 0.968684, 0.968623, 0.968825, 0.968728,
                        0.968683, 0.968192, 0.968894, 0.968533, 0.968358, 0.968716, 0.968462, 0.968806, 0.968836,
                        0.969236, 0.969368, 0.969176, 0.969256, 0.96902, 0.969164, 0.9687, 0.968928, 0.968699, 0.968624,
                        0.968428, 0.968541, 0.968736, 0.968763, 0.96864, 0.968642, 0.968465, 0.968663, 0.967981,
                        0.968325, 0.967846, 0.968058, 0.967773, 0.967464, 0.967043, 0.967348, 0.967688, 0.967568,
                        0.966937, 0.9666, 0.966512, 0.966018, 0.966237, 0.966572]
                      ESTR 5Y: [0.904335, 0.904727, 0.90638, 0.911064, 0.913081, 0.916437, 0.916136, 0.911798, 0.911646,
                        0.910096, 0.911652, 0.912624, 0.913726, 0.915368, 0.917812, 0.917638, 0.915483, 0.914304,
                        0.909718, 0.907977, 0.908488, 0.910423, 0.908398, 0.909531, 0.908558, 0.908856, 0.902803,
                        0.901434, 0.906594, 0.908082, 0.907675, 0.910891, 0.908052, 0.906666, 0.90563, 0.905038,
                        0.907012, 0.908851, 0.907652, 0.912446, 0.910987, 0.911933, 0.90993, 0.912936, 0.914783,
                        0.916611, 0.914713, 0.914171, 0.910631, 0.908014, 0.908585, 0.906292, 0.907514, 0.910767,
                        0.90995, 0.90628, 0.90544, 0.903546, 0.901047, 0.898732, 0.898197, 0.899663, 0.899077, 0.898687,
                        0.895111, 0.900839, 0.897879, 0.896525, 0.899236, 0.897365, 0.900151, 0.900431, 0.903702,
                        0.904741, 0.903134, 0.903832, 0.902231, 0.903675, 0.899886, 0.901406, 0.899328, 0.898921,
                        0.897602, 0.89823, 0.899649, 0.899829, 0.899137, 0.899343, 0.898185, 0.899541, 0.894155,
                        0.896757, 0.892762, 0.894549, 0.892334, 0.889826, 0.886533, 0.888937, 0.891592, 0.890521,
                        0.885243, 0.882674, 0.882047, 0.878162, 0.879911, 0.882497]
                      EURUSD: [1.0773, 1.0732, 1.0701, 1.0659, 1.0613, 1.0566, 1.0597, 1.0633, 1.0659, 1.0608, 1.0554,
                        1.0532, 1.0502, 1.0575, 1.0577, 1.0532, 1.0569, 1.0555, 1.051, 1.05, 1.0451, 1.0489, 1.0487,
                        1.0488, 1.0488, 1.0538, 1.0574, 1.0692, 1.0729, 1.076, 1.0753, 1.0739, 1.0773, 1.0697, 1.0682,
                        1.0686, 1.0657, 1.0611, 1.0652, 1.0595, 1.0671, 1.0669, 1.0717, 1.0664, 1.0646, 1.0665,
                        1.0696, 1.0707, 1.0758, 1.0756, 1.0798, 1.0807, 1.0839, 1.0852, 1.0822, 1.0879, 1.0888,
                        1.0862, 1.089, 1.0918, 1.0904, 1.0945, 1.0906, 1.0926, 1.0854, 1.0861, 1.092, 1.0834, 1.0879,
                        1.0892, 1.075, 1.0739, 1.0638, 1.0672, 1.0619, 1.0593, 1.0628, 1.0661, 1.0651, 1.0741, 1.077,
                        1.0767, 1.0775, 1.0772, 1.0839, 1.0827, 1.0846, 1.0901, 1.0861, 1.0909, 1.0867, 1.0937,
                        1.0951, 1.0979, 1.095, 1.0968, 1.0963, 1.0914, 1.0973, 1.0957, 1.0911, 1.0902, 1.0943, 1.0897,
                        1.0817, 1.09]
                      BBB spread: [0.0114, 0.0117, 0.0118, 0.0118, 0.0115, 0.0115, 0.0113, 0.0115, 0.0114, 0.0111,
                        0.0113, 0.011, 0.0109, 0.011, 0.0112, 0.011, 0.0111, 0.0112, 0.0115, 0.0115, 0.0115, 0.0117,
                        0.0121, 0.0122, 0.0119, 0.0117, 0.0118, 0.0118, 0.0113, 0.0114, 0.0111, 0.0111, 0.011, 0.0112,
                        0.0112, 0.0108, 0.0106, 0.0108, 0.0113, 0.0114, 0.0115, 0.0114, 0.0117, 0.0113, 0.0113,
                        0.0113, 0.0113, 0.0115, 0.0117, 0.0115, 0.0116, 0.0115, 0.0117, 0.0118, 0.0119, 0.0117,
                        0.0115, 0.0117, 0.0118, 0.0117, 0.0118, 0.0122, 0.0122, 0.012, 0.0116, 0.0117, 0.0119, 0.0115,
                        0.0119, 0.0119, 0.0121, 0.0121, 0.0123, 0.0125, 0.0125, 0.0123, 0.0123, 0.0122, 0.0123,
                        0.0121, 0.0123, 0.0126, 0.013, 0.0128, 0.0127, 0.0125, 0.0126, 0.0125, 0.0122, 0.0123, 0.0121,
                        0.0122, 0.0121, 0.012, 0.012, 0.012, 0.0121, 0.0119, 0.0117, 0.0117, 0.0119, 0.012, 0.012,
                        0.012, 0.0119, 0.012]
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
  /v1/scenarios:
    post:
      tags: [Risk]
      summary: The model's scenarios over the horizon
      description: 'A price moves by its simple return. A rate, as a decimal, and an absolute price move by a difference.


        With API keys, this needs the role `analyst`.'
      operationId: download_scenarios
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
      - name: format
        in: query
        required: false
        description: Wins over the Accept header. With neither, the answer is json.
        schema:
          type: string
          enum: [json, csv, parquet]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/ScenarioRequest'}
            examples:
              ten-days-of-two-currencies:
                summary: Ten days of two currencies
                value:
                  history_id: sample
                  series: [USD, GBP]
                  horizon_days: 10
                  simulation: {paths: 1024}
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Paths'}
            text/csv:
              schema: {type: string}
            application/vnd.apache.parquet:
              schema: {type: string, format: binary}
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
  /v1/pnl:
    post:
      tags: [Risk]
      summary: 'A portfolio''s P&L on each path: the very outcomes whose tail `/v1/risk` measures'
      description: With API keys, this needs the role `analyst`.
      operationId: download_pnl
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
      - name: format
        in: query
        required: false
        description: Wins over the Accept header. With neither, the answer is json.
        schema:
          type: string
          enum: [json, csv, parquet]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/PnlRequest'}
            examples:
              by-position:
                summary: By position
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - {asset: USD, value: 600000}
                    - {asset: GBP, value: 400000}
                  by_position: true
                  simulation: {paths: 1024}
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Paths'}
            text/csv:
              schema: {type: string}
            application/vnd.apache.parquet:
              schema: {type: string, format: binary}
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
    get:
      tags: [Histories]
      summary: The stored histories, by id. The sample is not among them
      description: With API keys, this needs the role `reader`.
      operationId: list_histories
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/HistoryList'}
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
    post:
      tags: [Histories]
      summary: Store a history
      description: 'The body is JSON, or a CSV, TSV, xlsx or Parquet file with its options in the query. Several
        files go as

        multipart, and are joined on date. The id is a hash of the content, so storing it again changes nothing.

        It stays until it is deleted.


        With API keys, this needs the role `analyst`.'
      operationId: store_history
      parameters:
      - name: encoding
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: Of a text file, such as `cp1252`.
          title: Encoding
        description: Of a text file, such as `cp1252`.
      - name: separator
        in: query
        required: false
        schema:
          anyOf:
          - enum: [comma, semicolon, tab, pipe, space]
            type: string
          - {type: 'null'}
          description: Between the cells of a text file.
          title: Separator
        description: Between the cells of a text file.
      - name: sheet
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: The workbook's sheet; the first with a table if absent.
          title: Sheet
        description: The workbook's sheet; the first with a table if absent.
      - name: header_row
        in: query
        required: false
        schema:
          anyOf:
          - {type: integer, minimum: 1}
          - {type: 'null'}
          description: The line that names the columns, from 1.
          title: Header Row
        description: The line that names the columns, from 1.
      - name: last_row
        in: query
        required: false
        schema:
          anyOf:
          - {type: integer, minimum: 1}
          - {type: 'null'}
          description: The last line to read, from 1.
          title: Last Row
        description: The last line to read, from 1.
      - name: decimal
        in: query
        required: false
        schema:
          anyOf:
          - enum: [point, comma]
            type: string
          - {type: 'null'}
          description: Settles whether 1,234 is about one or a thousand.
          title: Decimal
        description: Settles whether 1,234 is about one or a thousand.
      - name: date_order
        in: query
        required: false
        schema:
          anyOf:
          - enum: [dmy, mdy, ymd]
            type: string
          - {type: 'null'}
          description: Settles whether 01/02/2024 is in February.
          title: Date Order
        description: Settles whether 01/02/2024 is in February.
      - name: missing
        in: query
        required: false
        schema:
          type: array
          items: {type: string, minLength: 1, maxLength: 200}
          maxItems: 100
          description: Further marks for a missing value.
          default: []
          title: Missing
        description: Further marks for a missing value.
      - name: kind
        in: query
        required: false
        schema:
          anyOf:
          - enum: [prices, log_returns, simple_returns, rates, absolute_prices]
            type: string
          - {type: 'null'}
          description: What the values are; `prices` if absent.
          title: Kind
        description: What the values are; `prices` if absent.
      - name: unit
        in: query
        required: false
        schema:
          anyOf:
          - enum: [decimal, percent]
            type: string
          - {type: 'null'}
          description: Of returns and rates; if absent, `decimal` unless they carry percent signs.
          title: Unit
        description: Of returns and rates; if absent, `decimal` unless they carry percent signs.
      - name: series
        in: query
        required: false
        schema:
          type: array
          items: {type: string, minLength: 1, maxLength: 200}
          maxItems: 10000
          description: Read only these series; all if absent.
          default: []
          title: Series
        description: Read only these series; all if absent.
      - name: name
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: Names the series of a file that holds just one.
          title: Name
        description: Names the series of a file that holds just one.
      - name: field
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: Which of an instrument's columns to read; the adjusted close if absent.
          title: Field
        description: Which of an instrument's columns to read; the adjusted close if absent.
      - name: date_column
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: The header of the dates.
          title: Date Column
        description: The header of the dates.
      - name: series_column
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: In long format, the header of the series' names.
          title: Series Column
        description: In long format, the header of the series' names.
      - name: timezone
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: Date timestamps in this zone, such as `Asia/Tokyo`; as written if absent.
          title: Timezone
        description: Date timestamps in this zone, such as `Asia/Tokyo`; as written if absent.
      - name: curve
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: Make a yield curve of this name from the tenor headers; with `*`, one of each prefix.
          title: Curve
        description: Make a yield curve of this name from the tenor headers; with `*`, one of each prefix.
      - name: quote
        in: query
        required: false
        schema:
          anyOf:
          - enum: [zero, par, discount]
            type: string
          - {type: 'null'}
          description: What the curve's series are; needed with it.
          title: Quote
        description: What the curve's series are; needed with it.
      - name: compounding
        in: query
        required: false
        schema:
          anyOf:
          - enum: [annual, semiannual, quarterly, continuous]
            type: string
          - {type: 'null'}
          description: Of the curve's yields.
          title: Compounding
        description: Of the curve's yields.
      - name: kinds
        in: query
        required: false
        schema:
          type: array
          items: {type: string, pattern: '^.{1,200}:(prices|log_returns|simple_returns|rates|absolute_prices)$'}
          maxItems: 10000
          description: Overrides `kind` for single series, each as in `WTI:absolute_prices`.
          default: []
          title: Kinds
        description: Overrides `kind` for single series, each as in `WTI:absolute_prices`.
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
              schema: {$ref: '#/components/schemas/HistoryReceipt'}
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
  /v1/histories/{id}/quality:
    get:
      tags: [Histories]
      summary: Each series' coverage, and what looks wrong with it
      description: 'It finds halts, splits, bad ticks, changes of unit or of spacing, and yields given as prices.
        Nothing is

        fitted, and nothing is altered.


        With API keys, this needs the role `reader`.'
      operationId: check_history
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$', title: Id}
      - name: as_of
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          description: Look at nothing after this date.
          title: As Of
        description: Look at nothing after this date.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/HistoryQuality'}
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
      description: 'They come as JSON or as files. The longer history has a new id, and the old one stays as it
        was.


        With API keys, this needs the role `analyst`.'
      operationId: append_rows
      parameters:
      - name: quote
        in: cookie
        deprecated: true
        schema: {type: string}
        description: Not read. It is listed so that generated Python clients rename the option `quote`.
      - name: id
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$', title: Id}
        example: sample
      - name: encoding
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: Of a text file, such as `cp1252`.
          title: Encoding
        description: Of a text file, such as `cp1252`.
      - name: separator
        in: query
        required: false
        schema:
          anyOf:
          - enum: [comma, semicolon, tab, pipe, space]
            type: string
          - {type: 'null'}
          description: Between the cells of a text file.
          title: Separator
        description: Between the cells of a text file.
      - name: sheet
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: The workbook's sheet; the first with a table if absent.
          title: Sheet
        description: The workbook's sheet; the first with a table if absent.
      - name: header_row
        in: query
        required: false
        schema:
          anyOf:
          - {type: integer, minimum: 1}
          - {type: 'null'}
          description: The line that names the columns, from 1.
          title: Header Row
        description: The line that names the columns, from 1.
      - name: last_row
        in: query
        required: false
        schema:
          anyOf:
          - {type: integer, minimum: 1}
          - {type: 'null'}
          description: The last line to read, from 1.
          title: Last Row
        description: The last line to read, from 1.
      - name: decimal
        in: query
        required: false
        schema:
          anyOf:
          - enum: [point, comma]
            type: string
          - {type: 'null'}
          description: Settles whether 1,234 is about one or a thousand.
          title: Decimal
        description: Settles whether 1,234 is about one or a thousand.
      - name: date_order
        in: query
        required: false
        schema:
          anyOf:
          - enum: [dmy, mdy, ymd]
            type: string
          - {type: 'null'}
          description: Settles whether 01/02/2024 is in February.
          title: Date Order
        description: Settles whether 01/02/2024 is in February.
      - name: missing
        in: query
        required: false
        schema:
          type: array
          items: {type: string, minLength: 1, maxLength: 200}
          maxItems: 100
          description: Further marks for a missing value.
          default: []
          title: Missing
        description: Further marks for a missing value.
      - name: kind
        in: query
        required: false
        schema:
          anyOf:
          - enum: [prices, log_returns, simple_returns, rates, absolute_prices]
            type: string
          - {type: 'null'}
          description: What the values are; `prices` if absent.
          title: Kind
        description: What the values are; `prices` if absent.
      - name: unit
        in: query
        required: false
        schema:
          anyOf:
          - enum: [decimal, percent]
            type: string
          - {type: 'null'}
          description: Of returns and rates; if absent, `decimal` unless they carry percent signs.
          title: Unit
        description: Of returns and rates; if absent, `decimal` unless they carry percent signs.
      - name: series
        in: query
        required: false
        schema:
          type: array
          items: {type: string, minLength: 1, maxLength: 200}
          maxItems: 10000
          description: Read only these series; all if absent.
          default: []
          title: Series
        description: Read only these series; all if absent.
      - name: name
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: Names the series of a file that holds just one.
          title: Name
        description: Names the series of a file that holds just one.
      - name: field
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: Which of an instrument's columns to read; the adjusted close if absent.
          title: Field
        description: Which of an instrument's columns to read; the adjusted close if absent.
      - name: date_column
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: The header of the dates.
          title: Date Column
        description: The header of the dates.
      - name: series_column
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: In long format, the header of the series' names.
          title: Series Column
        description: In long format, the header of the series' names.
      - name: timezone
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: Date timestamps in this zone, such as `Asia/Tokyo`; as written if absent.
          title: Timezone
        description: Date timestamps in this zone, such as `Asia/Tokyo`; as written if absent.
      - name: curve
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: Make a yield curve of this name from the tenor headers; with `*`, one of each prefix.
          title: Curve
        description: Make a yield curve of this name from the tenor headers; with `*`, one of each prefix.
      - name: quote
        in: query
        required: false
        schema:
          anyOf:
          - enum: [zero, par, discount]
            type: string
          - {type: 'null'}
          description: What the curve's series are; needed with it.
          title: Quote
        description: What the curve's series are; needed with it.
      - name: compounding
        in: query
        required: false
        schema:
          anyOf:
          - enum: [annual, semiannual, quarterly, continuous]
            type: string
          - {type: 'null'}
          description: Of the curve's yields.
          title: Compounding
        description: Of the curve's yields.
      - name: kinds
        in: query
        required: false
        schema:
          type: array
          items: {type: string, pattern: '^.{1,200}:(prices|log_returns|simple_returns|rates|absolute_prices)$'}
          maxItems: 10000
          description: Overrides `kind` for single series, each as in `WTI:absolute_prices`.
          default: []
          title: Kinds
        description: Overrides `kind` for single series, each as in `WTI:absolute_prices`.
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
              schema: {$ref: '#/components/schemas/HistoryReceipt'}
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
  /v1/portfolios/read:
    post:
      tags: [Portfolios]
      summary: Read a table of positions
      description: 'The body is a CSV, TSV, xlsx or Parquet file with a row for each position. The answer''s `portfolio`
        is

        ready for any other request. Nothing is stored.


        With API keys, this needs the role `analyst`.'
      operationId: read_positions
      parameters:
      - name: encoding
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: Of a text file, such as `cp1252`.
          title: Encoding
        description: Of a text file, such as `cp1252`.
      - name: separator
        in: query
        required: false
        schema:
          anyOf:
          - enum: [comma, semicolon, tab, pipe, space]
            type: string
          - {type: 'null'}
          description: Between the cells of a text file.
          title: Separator
        description: Between the cells of a text file.
      - name: sheet
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: The workbook's sheet; the first with a table if absent.
          title: Sheet
        description: The workbook's sheet; the first with a table if absent.
      - name: header_row
        in: query
        required: false
        schema:
          anyOf:
          - {type: integer, minimum: 1}
          - {type: 'null'}
          description: The line that names the columns, from 1.
          title: Header Row
        description: The line that names the columns, from 1.
      - name: last_row
        in: query
        required: false
        schema:
          anyOf:
          - {type: integer, minimum: 1}
          - {type: 'null'}
          description: The last line to read, from 1.
          title: Last Row
        description: The last line to read, from 1.
      - name: decimal
        in: query
        required: false
        schema:
          anyOf:
          - enum: [point, comma]
            type: string
          - {type: 'null'}
          description: Settles whether 1,234 is about one or a thousand.
          title: Decimal
        description: Settles whether 1,234 is about one or a thousand.
      - name: date_order
        in: query
        required: false
        schema:
          anyOf:
          - enum: [dmy, mdy, ymd]
            type: string
          - {type: 'null'}
          description: Settles whether 01/02/2024 is in February.
          title: Date Order
        description: Settles whether 01/02/2024 is in February.
      - name: missing
        in: query
        required: false
        schema:
          type: array
          items: {type: string, minLength: 1, maxLength: 200}
          maxItems: 100
          description: Further marks for a missing value.
          default: []
          title: Missing
        description: Further marks for a missing value.
      - name: asset_column
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: The header of the assets' names.
          title: Asset Column
        description: The header of the assets' names.
      - name: size_column
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: The header of the positions' sizes.
          title: Size Column
        description: The header of the positions' sizes.
      - name: size
        in: query
        required: false
        schema:
          anyOf:
          - enum: [quantity, value, weight]
            type: string
          - {type: 'null'}
          description: What the sizes are. If absent, the first of these that a row has a column for.
          title: Size
        description: What the sizes are. If absent, the first of these that a row has a column for.
      - name: unit
        in: query
        required: false
        schema:
          anyOf:
          - enum: [decimal, percent]
            type: string
          - {type: 'null'}
          description: Of weights and rates that carry no percent sign.
          title: Unit
        description: Of weights and rates that carry no percent sign.
      - name: portfolio_value
        in: query
        required: false
        schema:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18, exclusiveMinimum: 0}
          - {type: 'null'}
          description: What weights are fractions of.
          title: Portfolio Value
        description: What weights are fractions of.
      - name: currency
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, minLength: 1, maxLength: 200}
          - {type: 'null'}
          description: The reporting currency; the file's own if absent.
          title: Currency
        description: The reporting currency; the file's own if absent.
      - name: rate
        in: query
        required: false
        schema:
          anyOf:
          - {type: number, maximum: 1, minimum: -1}
          - {type: 'null'}
          description: The interest rate for listed options, as a decimal; 0 if absent.
          title: Rate
        description: The interest rate for listed options, as a decimal; 0 if absent.
      - name: balances
        in: query
        required: false
        schema:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          description: Whether to read the cash that stands outside the table of positions. If absent, it is read
            when the statement holds several currencies, so that it may have risk.
          title: Balances
        description: Whether to read the cash that stands outside the table of positions. If absent, it is read
          when the statement holds several currencies, so that it may have risk.
      - name: skip
        in: query
        required: false
        schema:
          type: array
          items: {type: string, minLength: 1, maxLength: 200}
          maxItems: 20000
          description: Leave out the rows of these assets or types.
          default: []
          title: Skip
        description: Leave out the rows of these assets or types.
      - name: rename
        in: query
        required: false
        schema:
          type: array
          items: {type: string, pattern: '^.{1,200}->.{1,200}$'}
          maxItems: 20000
          description: 'The history''s names for assets: `BRK.B->BRK-B`.'
          default: []
          title: Rename
        description: 'The history''s names for assets: `BRK.B->BRK-B`.'
      - name: history_id
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$'}
          - {type: 'null'}
          description: A stored history, to match the names to and to check the prices against.
          title: History Id
        description: A stored history, to match the names to and to check the prices against.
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
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/PortfolioReading'}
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
      requestBody:
        required: true
        content:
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
            maxItems: 10000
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
  /v1/model-comparisons:
    post:
      tags: [Models]
      summary: Rank copulas, and test their fit on request
      description: 'The margins are fitted once. Each copula gets its AIC, its BIC, and its distance to the empirical
        copula

        in the lower tail. Send a request with `goodness_of_fit` as a job: it may take minutes.


        With API keys, this needs the role `analyst`.'
      operationId: compare_models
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
            schema: {$ref: '#/components/schemas/ModelComparisonRequest'}
            examples:
              two-currencies:
                summary: Two currencies
                value:
                  history_id: sample
                  series: [USD, GBP]
                  model: {window: 1000}
              with-a-test-of-fit:
                summary: With a test of fit
                value:
                  history_id: sample
                  series: [USD, GBP, JPY]
                  model: {estimation: cml, window: 500}
                  copulas:
                  - gaussian
                  - student
                  - {family: gumbel, survival: true}
                  criterion: tail_distance
                  goodness_of_fit: true
                  replications: 49
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ModelComparison'}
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
  /v1/backtests:
    post:
      tags: [Backtests]
      summary: A rolling backtest of one model on one portfolio
      description: 'Each day''s VaR and ES are forecast from earlier days alone, and tested against the P&L that
        followed.


        With API keys, this needs the role `analyst`.'
      operationId: run_backtest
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
            schema: {$ref: '#/components/schemas/BacktestRequest'}
            examples:
              a-year-of-dollars-and-pounds:
                summary: A year of dollars and pounds
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - {asset: USD, value: 600000}
                    - {asset: GBP, value: 400000}
                  model: {window: 1000}
                  confidence: [0.99, 0.95]
                  refit_every: 20
                  start: '2024-01-01'
                  end: '2024-12-31'
                  simulation: {paths: 8192}
              ten-day-horizons-on-an-expanding-window:
                summary: Ten day horizons on an expanding window
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - {asset: CHF, quantity: 250000}
                    - {asset: NOK, quantity: -3000000}
                  model: {method: filtered_historical}
                  confidence: [0.95]
                  horizon_days: 10
                  refit_every: 250
                  start: '2020-01-01'
                  simulation: {paths: 2048}
              an-option-until-it-expires:
                summary: An option until it expires
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - type: option
                      asset: USD
                      underlying: currency
                      right: call
                      strike: 0.88
                      expiry: '2025-12-19'
                      quantity: -1000000
                      rate: 0.02
                      foreign_rate: 0.04
                      volatility: {model: black, historical_days: 250}
                  model: {method: filtered_historical, window: 500}
                  start: '2025-06-02'
                  end: '2025-12-19'
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Backtest'}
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
  /v1/backtest-comparisons:
    post:
      tags: [Backtests]
      summary: Backtests of several models on several portfolios, with the models ranked
      description: With API keys, this needs the role `analyst`.
      operationId: compare_backtests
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
            schema: {$ref: '#/components/schemas/BacktestComparisonRequest'}
            examples:
              three-models-on-two-books:
                summary: Three models on two books
                value:
                  history_id: sample
                  portfolios:
                    long:
                      positions:
                      - {asset: USD, value: 600000}
                      - {asset: CAD, value: 400000}
                    hedged:
                      positions:
                      - {asset: USD, value: 500000}
                      - {asset: CAD, value: -500000}
                  models:
                    student:
                      copula: {family: student}
                      window: 750
                    historical: {method: historical, window: 500}
                    riskmetrics: {method: riskmetrics}
                  confidence: [0.975]
                  refit_every: 50
                  start: '2025-01-01'
                  simulation: {paths: 4096}
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Comparison'}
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
  /v1/backtest-statistics:
    post:
      tags: [Backtests]
      summary: The tests of a backtest, on the caller's own P&L and forecasts
      description: With API keys, this needs the role `analyst`.
      operationId: compute_backtest_statistics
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
            schema: {$ref: '#/components/schemas/ForecastSeries'}
            examples:
              twelve-made-up-days:
                summary: Twelve made up days
                value:
                  confidence: 0.9
                  pnl: [120, -80, 45, -310, 15, -150, 220, -40, -265, 90, 10, -125]
                  var: [200, 195, 190, 185, 230, 225, 220, 225, 220, 240, 235, 225]
                  es: [275, 268, 261, 254, 316, 309, 302, 309, 302, 330, 323, 309]
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/SeriesStatistics'}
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
  /v1/stress-tests:
    post:
      tags: [Analysis]
      summary: Shocks, replays and stressed VaR for a portfolio
      description: 'A past period may lie anywhere in the history; with `model_id`, it must lie in that model''s
        window.


        With API keys, this needs the role `analyst`.'
      operationId: stress_portfolio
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
            schema: {$ref: '#/components/schemas/StressRequest'}
            examples:
              conditional-shocks:
                summary: Conditional shocks
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - {asset: USD, value: 600000}
                    - {asset: GBP, value: 400000}
                    - {asset: CHF, value: -300000}
                  horizon_days: 10
                  tests:
                  - name: Yen up 4%
                    conditional_shocks:
                    - {series: JPY, simple_return: 0.04}
                  by_position: true
              replays:
                summary: Replays
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - {asset: USD, value: 600000}
                    - {asset: GBP, value: 400000}
                    - {asset: CHF, value: -300000}
                  tests:
                  - name: Brexit vote
                    replay: {start: '2016-06-24', end: '2016-07-06'}
                  - name: Worst ten days
                    replay: {worst_days: 10}
              shocks:
                summary: Shocks
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - {asset: USD, value: 600000}
                    - {asset: GBP, value: 400000}
                    - {asset: CHF, value: -300000}
                  tests:
                  - name: Dollar down, franc up
                    shocks:
                    - {series: USD, simple_return: -0.1}
                    - {series: CHF, change: 0.05}
                  by_position: true
              scaled-volatility-and-correlation:
                summary: Scaled volatility and correlation
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - {asset: USD, value: 600000}
                    - {asset: GBP, value: 400000}
                    - {asset: CHF, value: -300000}
                  tests:
                  - name: Twice the volatility
                    scale: {volatility: 2}
                  - name: No correlation, and a wild pound
                    scale:
                      correlation: 0
                      volatilities: {GBP: 3}
              stressed-windows:
                summary: Stressed windows
                value:
                  history_id: sample
                  portfolio:
                    positions:
                    - {asset: USD, value: 600000}
                    - {asset: GBP, value: 400000}
                    - {asset: CHF, value: -300000}
                  confidence: [0.99, 0.975]
                  tests:
                  - name: '2020'
                    stressed_window: {start: '2020-01-01', end: '2020-12-31'}
                  - name: Worst year
                    stressed_window: {worst_days: 250}
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/StressResponse'}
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
  /v1/sensitivities:
    post:
      tags: [Analysis]
      summary: DV01, key rates, CS01, delta, gamma, vega and theta, by position, by tag and in total
      description: 'No model is fitted, so one row of history is enough.


        With API keys, this needs the role `analyst`.'
      operationId: compute_sensitivities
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
            schema: {$ref: '#/components/schemas/SensitivityRequest'}
            examples:
              a-bond-a-swap-and-options-on-one-made-up-day:
                summary: A bond a swap and options on one made up day
                value:
                  history:
                    dates: ['2025-03-14']
                    series:
                      1Y: [0.041]
                      5Y: [0.04]
                      10Y: [0.043]
                      INDEX: [5600]
                      VIX: [22]
                    curves:
                      USD:
                        quote: par
                        compounding: semiannual
                        pillars: {1Y: 1, 5Y: 5, 10Y: 10}
                  portfolio:
                    positions:
                    - type: fixed_coupon_bond
                      curve: USD
                      notional: 1000000
                      maturity: '2033-11-15'
                      coupon: 0.045
                      frequency: 2
                      tags: {desk: Rates}
                    - type: swap
                      curve: USD
                      notional: 1000000
                      maturity: 5
                      fixed_rate: 0.04
                      side: payer
                      tags: {desk: Rates}
                    - type: future
                      asset: INDEX
                      quantity: 2
                      multiplier: 50
                      tags: {desk: Equity}
                    - type: option
                      asset: INDEX
                      right: put
                      exercise: american
                      strike: 5500
                      expiry: '2025-09-19'
                      quantity: 100
                      curve: USD
                      price: 240
                      volatility: {moves_with: VIX}
                      tags: {desk: Equity}
                  tags: [desk]
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/SensitivityReport'}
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
  /v1/allocations:
    post:
      tags: [Analysis]
      summary: The weights of highest expected CRRA utility, or of least Expected Shortfall
      description: With API keys, this needs the role `analyst`.
      operationId: allocate_wealth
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
            schema: {$ref: '#/components/schemas/AllocationRequest'}
            examples:
              least-shortfall:
                summary: Least shortfall
                value:
                  history_id: sample
                  assets: [USD, GBP, JPY, CHF, SEK]
                  objective: min_es
                  confidence: 0.975
                  max_weight: 0.35
                  bounds:
                    USD: {min_weight: 0.1}
              highest-utility:
                summary: Highest utility
                value:
                  history_id: sample
                  model:
                    margins: {mean: constant, volatility: gjr, distribution: evt}
                  assets: [USD, GBP, JPY, CHF]
                  objective: max_utility
                  risk_aversion: 10
                  short_sales: true
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/AllocationResponse'}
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
  /v1/limit-checks:
    post:
      tags: [Limits]
      summary: Check trades against a book that comes with them
      description: 'Nothing is stored or logged, and the scenarios are drawn anew for each request.


        With API keys, this needs the role `analyst`.'
      operationId: check_limits_once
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
            schema: {$ref: '#/components/schemas/LimitCheckRequest'}
            examples:
              dollars-against-a-var-limit:
                summary: Dollars against a var limit
                value:
                  model_id: sample
                  portfolio:
                    positions:
                    - {asset: USD, value: 600000}
                    - {asset: GBP, value: 400000}
                  limits:
                  - {name: var, measure: var, confidence: 0.99, limit: 10000, warn_at: 0.8}
                  trades:
                  - {asset: USD, value: 250000}
                  largest_size: true
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/LimitCheckResponse'}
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
  /v1/books:
    get:
      tags: [Limits]
      summary: The books, by name
      description: With API keys, this needs the role `reader`.
      operationId: list_books
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/BookList'}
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
  /v1/books/{name}:
    put:
      tags: [Limits]
      summary: Create a book, or change it
      description: 'What the body leaves out stays as it is, booked trades included. So `model_id` alone moves a
        book to the

        day''s model, and `limits` alone changes its limits.


        With API keys, this needs the role `admin`.'
      operationId: put_book
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$', title: Name}
        example: fx-desk
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/BookRequest'}
            examples:
              a-book-with-limits:
                summary: A book with limits
                value:
                  model_id: sample
                  portfolio:
                    positions:
                    - asset: USD
                      quantity: 700000
                      tags: {region: americas}
                    - asset: GBP
                      quantity: 350000
                      tags: {region: europe}
                    - asset: CHF
                      quantity: -200000
                      tags: {region: europe}
                  limits:
                  - {name: var, measure: var, confidence: 0.99, limit: 12000, warn_at: 0.8}
                  - name: europe-es
                    measure: es
                    confidence: 0.975
                    limit: 6000
                    tags: {region: europe}
                  - {name: gross, measure: gross_exposure, limit: 2000000, warn_at: 0.9}
                  tags:
                    region: [asia]
              ucits-limits:
                summary: Ucits limits
                value:
                  model_id: sample
                  nav: 10000000
                  portfolio:
                    value: 10000000
                    positions:
                    - asset: USD
                      weight: 0.6
                      tags: {region: americas}
                    - asset: CAD
                      weight: 0.15
                      tags: {region: americas}
                    - asset: GBP
                      weight: 0.4
                      tags: {region: europe}
                    - asset: NOK
                      weight: 0.2
                      tags: {region: europe}
                    - asset: JPY
                      weight: -0.35
                      tags: {region: asia}
                  limits:
                  - {name: absolute-var, measure: var, confidence: 0.99, horizon_days: 20, unit: nav, limit: 0.2,
                    warn_at: 0.8}
                  - name: relative-var
                    measure: relative_var
                    confidence: 0.99
                    horizon_days: 20
                    limit: 2
                    warn_at: 0.9
                    reference:
                      positions:
                      - {asset: USD, weight: 0.6}
                      - {asset: GBP, weight: 0.4}
                  min_history_days: 250
                  report_exceedances_above: 4
              rule-18f-4-limits:
                summary: Rule 18f 4 limits
                value:
                  model_id: sample
                  nav: 25000000
                  portfolio:
                    value: 25000000
                    positions:
                    - {asset: GBP, weight: 0.55}
                    - {asset: AUD, weight: 0.45}
                    - {asset: SEK, weight: 0.3}
                    - {asset: CHF, weight: -0.3}
                  limits:
                  - {name: absolute-var, measure: var, confidence: 0.99, horizon_days: 20, unit: nav, limit: 0.2,
                    warn_at: 0.8}
                  - name: relative-var
                    measure: relative_var
                    confidence: 0.99
                    horizon_days: 20
                    limit: 2
                    warn_at: 0.9
                    reference:
                      positions:
                      - {asset: GBP, weight: 0.5}
                      - {asset: AUD, weight: 0.5}
                  - name: march-2020
                    measure: stress_loss
                    unit: nav
                    limit: 0.15
                    test:
                      name: March 2020
                      replay: {start: '2020-03-02', end: '2020-03-19'}
                  - {name: one-currency, measure: concentration, unit: nav, limit: 0.7}
                  min_history_days: 770
                  report_breach_after_days: 5
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/BookReport'}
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
    get:
      tags: [Limits]
      summary: A book's positions, its limits, and how much of each is used
      description: With API keys, this needs the role `reader`.
      operationId: get_book
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$', title: Name}
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/BookReport'}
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
      tags: [Limits]
      summary: Delete a book
      description: 'Its log and its revisions stay, and a new book of the same name carries them on.


        With API keys, this needs the role `admin`.'
      operationId: delete_book
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$', title: Name}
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
  /v1/books/{name}/checks:
    post:
      tags: [Limits]
      summary: Check trades against a book's limits
      description: 'The decision is logged. Nothing is booked or reserved.


        With API keys, this needs the role `checker`.'
      operationId: check_trades
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$', title: Name}
        example: fx-desk
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Proposal'}
            examples:
              buy-dollars:
                summary: Buy dollars
                value:
                  trades:
                  - asset: USD
                    quantity: 100000
                    tags: {region: americas}
              how-many-pounds-would-pass:
                summary: How many pounds would pass
                value:
                  trades:
                  - asset: GBP
                    quantity: 2000000
                    tags: {region: europe}
                  largest_size: true
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/CheckDecision'}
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
  /v1/books/{name}/trades:
    post:
      tags: [Limits]
      summary: Check trades and, unless they are rejected, book them in the same step
      description: 'A rejection is also a 200: read `booked`. After an error or no answer, send the same request
        with the same

        `Idempotency-Key`: it is booked at most once.


        With API keys, this needs the role `trader`.'
      operationId: book_trades
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$', title: Name}
        example: fx-desk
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
            schema: {$ref: '#/components/schemas/TradeRequest'}
            examples:
              buy-yen:
                summary: Buy yen
                value:
                  trades:
                  - asset: JPY
                    value: 50000
                    tags: {region: asia}
              record-a-fill:
                summary: Record a fill
                value:
                  trades:
                  - asset: USD
                    quantity: -25000
                    tags: {region: americas}
                  force: true
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/TradeDecision'}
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
  /v1/books/{name}/decisions:
    get:
      tags: [Limits]
      summary: 'A page of a book''s log: every decision and every change, with who asked'
      description: With API keys, this needs the role `reader`.
      operationId: list_decisions
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$', title: Name}
      - name: after
        in: query
        required: false
        schema: {type: integer, maximum: 9007199254740992, minimum: 0, description: The `sequence` of the last entry
            already read., default: 0, title: After}
        description: The `sequence` of the last entry already read.
      - name: limit
        in: query
        required: false
        schema: {type: integer, maximum: 1000, minimum: 1, description: The most entries to give., default: 100,
          title: Limit}
        description: The most entries to give.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/DecisionPage'}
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
  /v1/books/{name}/revisions/{revision}:
    get:
      tags: [Limits]
      summary: A book as it stood at a revision
      description: 'Add a logged decision''s `trades`, and `/v1/limit-checks` recomputes the decision.


        With API keys, this needs the role `reader`.'
      operationId: get_book_revision
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$', title: Name}
      - name: revision
        in: path
        required: true
        schema: {type: integer, maximum: 9007199254740992, minimum: 1, title: Revision}
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/BookRevision'}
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
  /v1/books/{name}/closes:
    post:
      tags: [Limits]
      summary: Close the book's day
      description: 'In one step it takes the prices, sets the day''s P&L against the VaR that stood, moves the model
        on, ages

        the positions and measures the limits. Missed days are caught up. The same request again changes nothing,

        and other prices for a closed day supersede its close.


        With API keys, this needs the role `admin`.'
      operationId: close_days
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$', title: Name}
        example: ucits-fund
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
            schema: {$ref: '#/components/schemas/CloseRequest'}
            examples:
              a-made-up-next-day:
                summary: A made up next day
                value:
                  rows:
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
                  actual_pnl: 21400
                  nav: 10021400
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/CloseReceipt'}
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
    get:
      tags: [Limits]
      summary: A book's closes, and their backtest
      description: With API keys, this needs the role `reader`.
      operationId: list_closes
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$', title: Name}
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/CloseList'}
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
  /v1/books/{name}/report:
    get:
      tags: [Limits]
      summary: 'The report on a book''s day: as data, as a page to print, or as a workbook'
      description: With API keys, this needs the role `reader`.
      operationId: get_daily_report
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$', title: Name}
      - name: date
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          description: A closed day; the book's own if absent.
          title: Date
        description: A closed day; the book's own if absent.
      - name: live
        in: query
        required: false
        schema: {type: boolean, description: 'Report on the book as it stands, with the trades since the close.',
          default: false, title: Live}
        description: Report on the book as it stands, with the trades since the close.
      - name: format
        in: query
        required: false
        description: Wins over the Accept header. With neither, the answer is json.
        schema:
          type: string
          enum: [json, html, xlsx]
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/DailyReport'}
            text/html:
              schema: {type: string}
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema: {type: string, format: binary}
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
  /v1/books/{name}/export:
    get:
      tags: [Limits]
      summary: A book's log as a zip, with the revisions and models that its entries rest on
      description: 'A long log takes several exports: `manifest.json` says how far this one goes.


        With API keys, this needs the role `admin`.'
      operationId: export_book
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$', title: Name}
      - name: after
        in: query
        required: false
        schema: {type: integer, maximum: 9007199254740992, minimum: 0, description: The `sequence` of the last entry
            to leave out., default: 0, title: After}
        description: The `sequence` of the last entry to leave out.
      - name: through
        in: query
        required: false
        schema:
          anyOf:
          - {type: integer, ge: 1, le: 9007199254740992}
          - {type: 'null'}
          description: That of the last to give; as many as fit if absent.
          title: Through
        description: That of the last to give; as many as fit if absent.
      - name: format
        in: query
        required: false
        description: Wins over the Accept header. With neither, the answer is zip.
        schema:
          type: string
          enum: [zip]
      responses:
        '200':
          description: Successful Response
          content:
            application/zip:
              schema: {type: string, format: binary}
            application/octet-stream:
              schema: {type: string, format: binary}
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
  /v1/books/{name}/prunes:
    post:
      tags: [Limits]
      summary: Remove what was exported
      description: 'The entries go, with the revisions and models that nothing else needs. The book and its closes
        stay, and

        the prune is itself logged. A trade sent again with a pruned `Idempotency-Key` gets 409 and is not booked.


        With API keys, this needs the role `admin`.'
      operationId: prune_book
      parameters:
      - name: name
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-][A-Za-z0-9_.-]{0,63}$', title: Name}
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
            schema: {$ref: '#/components/schemas/PruneRequest'}
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/BookPrune'}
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
  /v1/jobs:
    get:
      tags: [Jobs]
      summary: The caller's jobs, or everyone's for an admin
      description: With API keys, this needs the role `reader`.
      operationId: list_jobs
      parameters:
      - name: after
        in: query
        required: false
        schema:
          anyOf:
          - {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$'}
          - {type: 'null'}
          description: The `next_after` of the page before.
          title: After
        description: The `next_after` of the page before.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/JobList'}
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
      summary: Make room in the store
      description: 'Forgets every finished job with its result, and the idempotency keys of jobs and computations.
        Those of

        trades stay. This works when the store is full.


        With API keys, this needs the role `admin`.'
      operationId: discard_jobs
      parameters:
      - name: cancel
        in: query
        required: false
        schema: {type: boolean, description: First cancel the jobs that are queued or running., default: false,
          title: Cancel}
        description: First cancel the jobs that are queued or running.
      responses:
        '200':
          description: Successful Response
          content:
            application/json:
              schema: {$ref: '#/components/schemas/DiscardedJobs'}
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
      description: 'One that has already finished stays as it is, unless it is discarded.


        With API keys, this needs the role `reader`.'
      operationId: cancel_job
      parameters:
      - name: id
        in: path
        required: true
        schema: {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$', title: Id}
      - name: discard
        in: query
        required: false
        schema: {type: boolean, description: 'Also forget the job and its result, which frees their room.', default: false,
          title: Discard}
        description: Also forget the job and its result, which frees their room.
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
      summary: Whether the workers are warm, and whether the store answers and has room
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
    AllocationRequest:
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
        as_of:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: As Of
          description: Use nothing of the history after this date.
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
        min_weight:
          anyOf:
          - {type: number, maximum: 1000.0, minimum: -1000.0}
          - {type: 'null'}
          title: Min Weight
          description: 'A fraction of wealth: 0.1 is 10%.'
        max_weight:
          anyOf:
          - {type: number, maximum: 1000.0, minimum: -1000.0}
          - {type: 'null'}
          title: Max Weight
          description: 'A fraction of wealth: 0.1 is 10%.'
        assets:
          anyOf:
          - items: {type: string, maxLength: 200, minLength: 1}
            type: array
            maxItems: 10000
            minItems: 1
          - {type: 'null'}
          title: Assets
          description: Price series to choose among.
        portfolio:
          anyOf:
          - {$ref: '#/components/schemas/Portfolio'}
          - {type: 'null'}
          description: 'In place of `assets`: its positions are the choices, whatever their sizes.'
        objective:
          type: string
          enum: [max_utility, min_es]
          title: Objective
          description: The highest expected CRRA utility, or the least ES.
        risk_aversion:
          anyOf:
          - {type: number, maximum: 1000.0, minimum: 0.01}
          - {type: 'null'}
          title: Risk Aversion
          description: 'For `max_utility`: γ in W^(1−γ)/(1−γ); 1 is log utility.'
        min_expected_return:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
          - {type: 'null'}
          title: Min Expected Return
          description: 'For `min_es`: a floor on the mean simple return over the horizon, not over a year.'
        short_sales: {type: boolean, title: Short Sales, description: Allow negative weights., default: false}
        bounds:
          additionalProperties: {$ref: '#/components/schemas/WeightBounds'}
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          maxProperties: 10000
          title: Bounds
          description: Overrides `min_weight` and `max_weight`, by asset.
          default: {}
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
          description: Of the figures; `min_es` takes one level.
          default: [0.99]
        horizon_days: {type: integer, maximum: 250.0, minimum: 1.0, title: Horizon Days, default: 1}
        simulation:
          $ref: '#/components/schemas/SimulationSpec'
          default: {paths: 65536, seed: 0, sampler: sobol}
      additionalProperties: false
      type: object
      required: [objective]
      title: AllocationRequest
    AllocationResponse:
      properties:
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
        model: {$ref: '#/components/schemas/ModelSpec'}
        horizon_days: {type: integer, title: Horizon Days}
        objective:
          type: string
          enum: [max_utility, min_es]
          title: Objective
        weights:
          additionalProperties: {type: number}
          type: object
          title: Weights
        expected_return: {type: number, title: Expected Return}
        worst_return: {type: number, title: Worst Return}
        certainty_equivalent:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Certainty Equivalent
        risk:
          items: {$ref: '#/components/schemas/RiskFigure'}
          type: array
          title: Risk
        fresh_risk:
          anyOf:
          - items: {$ref: '#/components/schemas/RiskFigure'}
            type: array
          - {type: 'null'}
          title: Fresh Risk
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        filled:
          anyOf:
          - {$ref: '#/components/schemas/FilledData'}
          - {type: 'null'}
        model_id: {type: string, title: Model Id}
        cached: {type: boolean, title: Cached}
      type: object
      required: [as_of, model, horizon_days, objective, weights, expected_return, worst_return, certainty_equivalent,
        risk, fresh_risk, warnings, model_id, cached]
      title: AllocationResponse
      description: Returns and risk are fractions of wealth. `fresh_risk` is measured on the next seed's scenarios.
    Backtest:
      properties:
        horizon_days: {type: integer, title: Horizon Days}
        refit_every: {type: integer, title: Refit Every}
        forecasts: {type: integer, title: Forecasts}
        dates:
          anyOf:
          - items: {type: string}
            type: array
          - {type: 'null'}
          title: Dates
        pnl:
          items: {type: number}
          type: array
          title: Pnl
        levels:
          items: {$ref: '#/components/schemas/Level'}
          type: array
          title: Levels
        coverage_errors: {$ref: '#/components/schemas/CoverageErrors'}
        copula_path:
          anyOf:
          - {$ref: '#/components/schemas/CopulaPath'}
          - {type: 'null'}
        failed_refits:
          items: {type: string}
          type: array
          title: Failed Refits
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        model: {$ref: '#/components/schemas/ModelSpec'}
      type: object
      required: [horizon_days, refit_every, forecasts, dates, pnl, levels, coverage_errors, copula_path, failed_refits,
        warnings, model]
      title: Backtest
      description: Each of `dates` is the last day of a forecast's horizon; they are null for an undated history.
    BacktestComparisonRequest:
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
        as_of:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: As Of
          description: Use nothing of the history after this date.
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
          description: Each level is forecast and tested.
          default: [0.99]
        horizon_days: {type: integer, maximum: 250.0, minimum: 1.0, title: Horizon Days, description: 'Forecasts
            are this far apart, so that none overlap.', default: 1}
        simulation:
          $ref: '#/components/schemas/SimulationSpec'
          description: Every forecast uses the same draws.
          default: {paths: 65536, seed: 0, sampler: sobol}
        refit_every: {type: integer, maximum: 50000.0, minimum: 1.0, title: Refit Every, description: 'Days between
            fits. In between, volatility and correlation are filtered daily.', default: 20}
        start:
          anyOf:
          - oneOf:
            - {type: string, format: date}
            - {type: integer, maximum: 50000.0, minimum: 0.0}
          - {type: 'null'}
          title: Start
          description: The first day forecast; the first with a full window before it if absent. Without dates,
            the number of daily changes before that day.
        end:
          anyOf:
          - oneOf:
            - {type: string, format: date}
            - {type: integer, maximum: 50000.0, minimum: 0.0}
          - {type: 'null'}
          title: End
          description: The last day forecast. Without dates, the number of daily changes before that day.
        portfolios:
          additionalProperties: {$ref: '#/components/schemas/Portfolio'}
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          maxProperties: 100
          minProperties: 1
          title: Portfolios
          description: By name. They share each model's fits, which cover the series of them all.
        models:
          additionalProperties: {$ref: '#/components/schemas/ModelSpec'}
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          maxProperties: 30
          minProperties: 1
          title: Models
          description: By name. All of them forecast the same days.
      additionalProperties: false
      type: object
      required: [portfolios, models]
      title: BacktestComparisonRequest
    BacktestRequest:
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
        as_of:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: As Of
          description: Use nothing of the history after this date.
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
          description: Each level is forecast and tested.
          default: [0.99]
        horizon_days: {type: integer, maximum: 250.0, minimum: 1.0, title: Horizon Days, description: 'Forecasts
            are this far apart, so that none overlap.', default: 1}
        simulation:
          $ref: '#/components/schemas/SimulationSpec'
          description: Every forecast uses the same draws.
          default: {paths: 65536, seed: 0, sampler: sobol}
        refit_every: {type: integer, maximum: 50000.0, minimum: 1.0, title: Refit Every, description: 'Days between
            fits. In between, volatility and correlation are filtered daily.', default: 20}
        start:
          anyOf:
          - oneOf:
            - {type: string, format: date}
            - {type: integer, maximum: 50000.0, minimum: 0.0}
          - {type: 'null'}
          title: Start
          description: The first day forecast; the first with a full window before it if absent. Without dates,
            the number of daily changes before that day.
        end:
          anyOf:
          - oneOf:
            - {type: string, format: date}
            - {type: integer, maximum: 50000.0, minimum: 0.0}
          - {type: 'null'}
          title: End
          description: The last day forecast. Without dates, the number of daily changes before that day.
        portfolio: {$ref: '#/components/schemas/Portfolio', description: A `quantity` is held; a `weight` or `value`
            is rebalanced.}
        model:
          $ref: '#/components/schemas/ModelSpec'
          description: Its `window` moves; without one, the window expands.
          default:
            gaps: fill
            method: copula
            margins: {anchoring: true, damping: true, distribution: evt, mean: shrunk, pegs: true, pooling: true,
              seasons: true, shared_news: true, tempering: true, volatility: gjr}
            copula: {dcc_weights: anchored, dynamics: dcc, family: empirical, hedges: reverting_spreads, lead_lag: weighted_variance_ratios,
              leverage: common_factor, shrinkage: cross_validated_momentum, survival: false}
            estimation: ifm
      additionalProperties: false
      type: object
      required: [portfolio]
      title: BacktestRequest
    Battery:
      properties:
        binomial: {$ref: '#/components/schemas/Significance'}
        kupiec: {$ref: '#/components/schemas/Significance'}
        christoffersen_independence: {$ref: '#/components/schemas/Significance'}
        conditional_coverage: {$ref: '#/components/schemas/Significance'}
        time_between_failures: {$ref: '#/components/schemas/Significance'}
        dynamic_quantile: {$ref: '#/components/schemas/Significance'}
        mcneil_frey: {$ref: '#/components/schemas/Significance'}
        acerbi_szekely: {$ref: '#/components/schemas/Significance'}
        acerbi_szekely_conditional: {$ref: '#/components/schemas/Significance'}
        du_escanciano: {$ref: '#/components/schemas/Significance'}
        du_escanciano_conditional: {$ref: '#/components/schemas/Significance'}
        traffic_light: {$ref: '#/components/schemas/TrafficLight'}
        traffic_light_250: {$ref: '#/components/schemas/TrafficLight'}
      type: object
      required: [binomial, kupiec, christoffersen_independence, conditional_coverage, time_between_failures, dynamic_quantile,
        mcneil_frey, acerbi_szekely, acerbi_szekely_conditional, du_escanciano, du_escanciano_conditional, traffic_light,
        traffic_light_250]
      title: Battery
      description: '`traffic_light` covers the whole series, and `traffic_light_250` its last 250 forecasts.'
    Book:
      properties:
        portfolio: {$ref: '#/components/schemas/BookPortfolio'}
        limits:
          items: {$ref: '#/components/schemas/Limit'}
          type: array
          maxItems: 200
          minItems: 1
          title: Limits
          description: Each has a name of its own.
        horizon_days: {type: integer, maximum: 250.0, minimum: 1.0, title: Horizon Days, description: Of each limit
            that has none of its own., default: 1}
        simulation:
          $ref: '#/components/schemas/SimulationSpec'
          default: {paths: 65536, seed: 0, sampler: sobol}
        max_model_age_days:
          anyOf:
          - {type: integer, maximum: 36600.0, minimum: 0.0}
          - {type: 'null'}
          title: Max Model Age Days
          description: Reject every trade once the model's last day is more calendar days ago than this.
        tags:
          additionalProperties:
            items: {type: string, maxLength: 200, minLength: 1}
            type: array
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          title: Tags
          description: 'For a tag that a limit uses: values allowed besides those of limits and positions.'
        nav:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: 1.0e-09}
          - {type: 'null'}
          title: Nav
          description: Net asset value, in the portfolio's currency; the positions' value if absent.
        refit_every: {type: integer, maximum: 50000.0, minimum: 1.0, title: Refit Every, description: Closes from
            one fit of the model to the next., default: 20}
        min_history_days:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 1.0}
          - {type: 'null'}
          title: Min History Days
          description: Refuse a model that was given fewer daily changes than this.
        report_exceedances_above:
          anyOf:
          - {type: integer, maximum: 250.0, minimum: 0.0}
          - {type: 'null'}
          title: Report Exceedances Above
          description: A close warns if the last 250 days have more exceedances than this.
        report_breach_after_days:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 1.0}
          - {type: 'null'}
          title: Report Breach After Days
          description: A close warns if a limit has been breached at this many closes in a row.
        replays:
          additionalProperties:
            additionalProperties: {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
            type: object
          type: object
          title: Replays
          description: Each risk factor's move over the periods that limits replay, by `START/END`. A stored book
            fills this in, so that a period may leave its model's window.
      additionalProperties: false
      type: object
      required: [portfolio, limits]
      title: Book
    BookList:
      properties:
        books:
          items: {$ref: '#/components/schemas/BookSummary'}
          type: array
          title: Books
      type: object
      required: [books]
      title: BookList
    BookPortfolio:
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
          description: Series that link other currencies to the reporting one, directly or in a chain.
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
            - {$ref: '#/components/schemas/SavingsAccount'}
            - {$ref: '#/components/schemas/ZeroCouponBond'}
            - {$ref: '#/components/schemas/FixedCouponBond'}
            - {$ref: '#/components/schemas/ForwardRateAgreement'}
            - {$ref: '#/components/schemas/Swap'}
            - {$ref: '#/components/schemas/Cap'}
            - {$ref: '#/components/schemas/Floor'}
            - {$ref: '#/components/schemas/Swaption'}
            - {$ref: '#/components/schemas/Option'}
            - {$ref: '#/components/schemas/Future'}
            - {$ref: '#/components/schemas/FloatingRateNote'}
            - {$ref: '#/components/schemas/FxForward'}
            - {$ref: '#/components/schemas/CrossCurrencySwap'}
            - {$ref: '#/components/schemas/OptionAtPrice'}
          type: array
          maxItems: 20000
          title: Positions
          description: Each is `linear` unless it has a `type`.
      additionalProperties: false
      type: object
      required: [positions]
      title: BookPortfolio
      description: A portfolio that may be empty.
    BookPrune:
      properties:
        id: {type: string, title: Id}
        time: {type: string, format: date-time, title: Time}
        caller: {type: string, title: Caller}
        request_id:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Request Id
        revision: {type: integer, title: Revision}
        kind: {type: string, const: prune, title: Kind, default: prune}
        through: {type: integer, title: Through}
        digest: {type: string, title: Digest}
        entries: {type: integer, title: Entries}
        revisions: {type: integer, title: Revisions}
        idempotency_keys: {type: integer, title: Idempotency Keys}
        models: {type: integer, title: Models}
      type: object
      required: [id, time, caller, request_id, revision, through, digest, entries, revisions, idempotency_keys,
        models]
      title: BookPrune
      description: The log's entries up to `through`, whose export has this `digest`, are gone, with these records.
    BookReport:
      properties:
        name: {type: string, title: Name}
        revision: {type: integer, title: Revision}
        model_id: {type: string, title: Model Id}
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
        stale: {type: boolean, title: Stale}
        usage:
          items: {$ref: '#/components/schemas/LimitUsage'}
          type: array
          title: Usage
        portfolio_value: {type: number, title: Portfolio Value}
        portfolio: {$ref: '#/components/schemas/BookPortfolio'}
        limits:
          items: {$ref: '#/components/schemas/Limit'}
          type: array
          title: Limits
        horizon_days: {type: integer, title: Horizon Days}
        simulation: {$ref: '#/components/schemas/SimulationSpec'}
        max_model_age_days:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Max Model Age Days
        tags:
          additionalProperties:
            items: {type: string}
            type: array
          type: object
          title: Tags
        nav:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Nav
        refit_every: {type: integer, title: Refit Every}
        min_history_days:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Min History Days
        report_exceedances_above:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Report Exceedances Above
        report_breach_after_days:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Report Breach After Days
        model: {$ref: '#/components/schemas/ModelSpec'}
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
      type: object
      required: [name, revision, model_id, as_of, stale, usage, portfolio_value, portfolio, limits, horizon_days,
        simulation, max_model_age_days, tags, nav, refit_every, min_history_days, report_exceedances_above, report_breach_after_days,
        model, warnings]
      title: BookReport
      description: '`stale`: the model is too old, so every trade is rejected. `tags`: the values that trades may
        give.'
    BookRequest:
      properties:
        model_id:
          anyOf:
          - {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$'}
          - {type: 'null'}
          title: Model Id
          description: A fitted model. The book keeps it for good.
        portfolio:
          anyOf:
          - {$ref: '#/components/schemas/BookPortfolio'}
          - {type: 'null'}
          description: Replaces the positions.
        limits:
          anyOf:
          - items: {$ref: '#/components/schemas/Limit'}
            type: array
            maxItems: 200
            minItems: 1
            description: Each has a name of its own.
          - {type: 'null'}
          title: Limits
          description: Replaces the limits.
        horizon_days:
          anyOf:
          - {type: integer, maximum: 250.0, minimum: 1.0}
          - {type: 'null'}
          title: Horizon Days
          description: Of each limit without its own; 1 in a new book.
        simulation:
          anyOf:
          - {$ref: '#/components/schemas/SimulationSpec'}
          - {type: 'null'}
          description: As for `/v1/risk`.
        max_model_age_days:
          anyOf:
          - {type: integer, maximum: 36600.0, minimum: 0.0}
          - {type: 'null'}
          title: Max Model Age Days
          description: Reject every trade once the model's last day is more calendar days ago than this.
        tags:
          anyOf:
          - additionalProperties:
              items: {type: string, maxLength: 200, minLength: 1}
              type: array
            propertyNames: {maxLength: 200, minLength: 1}
            type: object
            description: 'For a tag that a limit uses: values allowed besides those of limits and positions.'
          - {type: 'null'}
          title: Tags
          description: Further values that trades may give the limits' tags.
        nav:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: 1.0e-09}
          - {type: 'null'}
          title: Nav
          description: Net asset value, in the portfolio's currency; the positions' value if absent.
        refit_every:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 1.0}
          - {type: 'null'}
          title: Refit Every
          description: Closes from one fit to the next; 20 in a new book.
        min_history_days:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 1.0}
          - {type: 'null'}
          title: Min History Days
          description: Refuse a model that was given fewer daily changes than this.
        report_exceedances_above:
          anyOf:
          - {type: integer, maximum: 250.0, minimum: 0.0}
          - {type: 'null'}
          title: Report Exceedances Above
          description: A close warns if the last 250 days have more exceedances than this.
        report_breach_after_days:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 1.0}
          - {type: 'null'}
          title: Report Breach After Days
          description: A close warns if a limit has been breached at this many closes in a row.
        history_id:
          anyOf:
          - {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$'}
          - {type: 'null'}
          title: History Id
          description: A stored history, for a limit that replays a period outside the model's window.
        revision:
          anyOf:
          - {type: integer, minimum: 0.0}
          - {type: 'null'}
          title: Revision
          description: Change the book only if it is at this revision; 0 stands for no book. It is needed to replace
            positions that trades have changed.
      additionalProperties: false
      type: object
      title: BookRequest
      description: A new book needs `model_id`, `portfolio` and `limits`. In one that exists, what is left out stays.
    BookRevision:
      properties:
        portfolio: {$ref: '#/components/schemas/BookPortfolio'}
        limits:
          items: {$ref: '#/components/schemas/Limit'}
          type: array
          maxItems: 200
          minItems: 1
          title: Limits
          description: Each has a name of its own.
        horizon_days: {type: integer, maximum: 250.0, minimum: 1.0, title: Horizon Days, description: Of each limit
            that has none of its own., default: 1}
        simulation:
          $ref: '#/components/schemas/SimulationSpec'
          default: {paths: 65536, seed: 0, sampler: sobol}
        max_model_age_days:
          anyOf:
          - {type: integer, maximum: 36600.0, minimum: 0.0}
          - {type: 'null'}
          title: Max Model Age Days
          description: Reject every trade once the model's last day is more calendar days ago than this.
        tags:
          additionalProperties:
            items: {type: string, maxLength: 200, minLength: 1}
            type: array
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          title: Tags
          description: 'For a tag that a limit uses: values allowed besides those of limits and positions.'
        nav:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: 1.0e-09}
          - {type: 'null'}
          title: Nav
          description: Net asset value, in the portfolio's currency; the positions' value if absent.
        refit_every: {type: integer, maximum: 50000.0, minimum: 1.0, title: Refit Every, description: Closes from
            one fit of the model to the next., default: 20}
        min_history_days:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 1.0}
          - {type: 'null'}
          title: Min History Days
          description: Refuse a model that was given fewer daily changes than this.
        report_exceedances_above:
          anyOf:
          - {type: integer, maximum: 250.0, minimum: 0.0}
          - {type: 'null'}
          title: Report Exceedances Above
          description: A close warns if the last 250 days have more exceedances than this.
        report_breach_after_days:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 1.0}
          - {type: 'null'}
          title: Report Breach After Days
          description: A close warns if a limit has been breached at this many closes in a row.
        replays:
          additionalProperties:
            additionalProperties: {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
            type: object
          type: object
          title: Replays
          description: Each risk factor's move over the periods that limits replay, by `START/END`. A stored book
            fills this in, so that a period may leave its model's window.
        model_id: {type: string, title: Model Id}
      additionalProperties: false
      type: object
      required: [portfolio, limits, model_id]
      title: BookRevision
      description: With `trades` added, this is a body for `/v1/limit-checks`.
    BookSummary:
      properties:
        name: {type: string, title: Name}
        revision: {type: integer, title: Revision}
        model_id: {type: string, title: Model Id}
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
      type: object
      required: [name, revision, model_id, as_of]
      title: BookSummary
    Cap:
      properties:
        type: {type: string, const: cap, title: Type}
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
        maturity:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Maturity
          description: A date, or years or a tenor such as `5Y` from today. After a `start` that is a date or a
            spot lag such as `2D`, a tenor counts from there.
        calendar:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Calendar
          description: 'Holidays, by QuantLib''s names: `TARGET`, `UnitedStates/SOFR`. Join several by `+`.'
        roll:
          anyOf:
          - type: string
            enum: [unadjusted, following, modified_following, preceding, modified_preceding]
          - {type: 'null'}
          title: Roll
          description: Where a period's date goes if the market is closed on it.
        payment_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Payment Days
          description: Business days from the end of a period to its payment.
        end_of_month:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: End Of Month
          description: If `maturity` ends a month, every period ends on the last day of one.
        curve: {type: string, maxLength: 200, minLength: 1, title: Curve, description: 'A curve of the history.
            It projects floating rates, and discounts unless another does.'}
        discount_curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Discount Curve
          description: Discounts the payments; `curve` if absent.
        notional: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Notional, description: Negative if
            short.}
        start:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Start
          description: A date, or years or a tenor from today, negative if past.
          default: 0.0
        fixing_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Fixing Days
          description: Business days by which a rate fixes before its period begins.
        fixing:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Fixing
          description: 'With a maturity in years: the running period''s rate, or its compounded rate so far.'
        fixings:
          additionalProperties: {type: number, maximum: 1.0, minimum: -1.0}
          propertyNames: {format: date}
          type: object
          maxProperties: 1200
          title: Fixings
          description: 'With a dated start: rates by their fixing day, or by the first day of their period. A compounded
            rate has one for each business day.'
        strike: {type: number, maximum: 1.0, minimum: -1.0, title: Strike, description: As a decimal.}
        frequency:
          type: integer
          enum: [1, 2, 3, 4, 6, 12]
          title: Frequency
          description: Periods a year.
          default: 4
        day_count:
          type: string
          enum: [act/365, act/360, 30/360]
          title: Day Count
          description: How interest accrues.
          default: act/365
        volatility: {$ref: '#/components/schemas/Volatility', description: Of the forward rate.}
      additionalProperties: false
      type: object
      required: [type, maturity, curve, notional, strike, volatility]
      title: Cap
      description: Pays, for each period, the floating rate's excess over `strike`.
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
    CatalogOption:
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
      title: CatalogOption
      description: A field that goes with a choice. A null default means that it may be left out.
    CheckDecision:
      properties:
        decision:
          type: string
          enum: [accept, warn, reject]
          title: Decision
        reasons:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Reasons
        within_monte_carlo_error: {type: boolean, title: Within Monte Carlo Error}
        limits:
          items: {$ref: '#/components/schemas/LimitEffect'}
          type: array
          title: Limits
        largest_size:
          anyOf:
          - {$ref: '#/components/schemas/LargestSize'}
          - {type: 'null'}
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        filled:
          anyOf:
          - {$ref: '#/components/schemas/FilledData'}
          - {type: 'null'}
        id: {type: string, title: Id}
        time: {type: string, format: date-time, title: Time}
        caller: {type: string, title: Caller}
        request_id:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Request Id
        revision: {type: integer, title: Revision}
        model_id: {type: string, title: Model Id}
        trades:
          items:
            anyOf:
            - {$ref: '#/components/schemas/LinearPosition'}
            - {$ref: '#/components/schemas/Cash'}
            - {$ref: '#/components/schemas/SavingsAccount'}
            - {$ref: '#/components/schemas/ZeroCouponBond'}
            - {$ref: '#/components/schemas/FixedCouponBond'}
            - {$ref: '#/components/schemas/ForwardRateAgreement'}
            - {$ref: '#/components/schemas/Swap'}
            - {$ref: '#/components/schemas/Cap'}
            - {$ref: '#/components/schemas/Floor'}
            - {$ref: '#/components/schemas/Swaption'}
            - {$ref: '#/components/schemas/Option'}
            - {$ref: '#/components/schemas/Future'}
            - {$ref: '#/components/schemas/FloatingRateNote'}
            - {$ref: '#/components/schemas/FxForward'}
            - {$ref: '#/components/schemas/CrossCurrencySwap'}
            - {$ref: '#/components/schemas/OptionAtPrice'}
          type: array
          title: Trades
        kind: {type: string, const: check, title: Kind, default: check}
      type: object
      required: [decision, reasons, within_monte_carlo_error, limits, largest_size, as_of, warnings, id, time, caller,
        request_id, revision, model_id, trades]
      title: CheckDecision
      description: '`revision` is that of the book which the trades were checked against.'
    Choice:
      properties:
        name: {type: string, title: Name}
        summary: {type: string, title: Summary}
        options:
          items: {$ref: '#/components/schemas/CatalogOption'}
          type: array
          title: Options
          default: []
      type: object
      required: [name, summary]
      title: Choice
    ClassRisk:
      properties:
        name:
          type: string
          enum: [equity, rates, credit, currency, volatility, time]
          title: Name
        risk:
          items: {$ref: '#/components/schemas/Component'}
          type: array
          title: Risk
      type: object
      required: [name, risk]
      title: ClassRisk
    Close:
      properties:
        date: {type: string, title: Date}
        pnl: {type: number, title: Pnl}
        actual_pnl:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Actual Pnl
        forecast_var: {type: number, title: Forecast Var}
        forecast_es: {type: number, title: Forecast Es}
        forecast_tail_sd: {type: number, title: Forecast Tail Sd}
        pnl_probability: {type: number, title: Pnl Probability}
        exceeded: {type: boolean, title: Exceeded}
        actual_exceeded:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Actual Exceeded
        exceedances_250: {type: integer, title: Exceedances 250}
        var: {type: number, title: Var}
        es: {type: number, title: Es}
        var_change: {$ref: '#/components/schemas/VarChange'}
        refitted: {type: boolean, title: Refitted}
        value: {type: number, title: Value}
        nav: {type: number, title: Nav}
        limits:
          items: {$ref: '#/components/schemas/ClosedLimit'}
          type: array
          title: Limits
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        number: {type: integer, title: Number}
        supersedes:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Supersedes
        model_id: {type: string, title: Model Id}
        revision: {type: integer, title: Revision}
        time: {type: string, format: date-time, title: Time}
        caller: {type: string, title: Caller}
      type: object
      required: [date, pnl, actual_pnl, forecast_var, forecast_es, forecast_tail_sd, pnl_probability, exceeded,
        actual_exceeded, exceedances_250, var, es, var_change, refitted, value, nav, limits, warnings, number, supersedes,
        model_id, revision, time, caller]
      title: Close
      description: 'One closed day. `forecast_var` is the one-day 99% VaR that stood before it, and `var` the next
        one.


        `pnl` is the change in value of the positions that the forecast was made for. `revision` is that of the

        positions that were closed, and `supersedes` the `number` of an earlier close of the same day.'
    CloseList:
      properties:
        closes:
          items: {$ref: '#/components/schemas/Close'}
          type: array
          title: Closes
        superseded:
          items: {$ref: '#/components/schemas/Close'}
          type: array
          title: Superseded
        backtest:
          anyOf:
          - {$ref: '#/components/schemas/RunningBacktest'}
          - {type: 'null'}
        actual_backtest:
          anyOf:
          - {$ref: '#/components/schemas/RunningBacktest'}
          - {type: 'null'}
      type: object
      required: [closes, superseded, backtest, actual_backtest]
      title: CloseList
      description: '`closes` has one a day, oldest first. `backtest` is of their `pnl`, and is null until there
        is one.'
    CloseReceipt:
      properties:
        date: {type: string, title: Date}
        pnl: {type: number, title: Pnl}
        actual_pnl:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Actual Pnl
        forecast_var: {type: number, title: Forecast Var}
        forecast_es: {type: number, title: Forecast Es}
        forecast_tail_sd: {type: number, title: Forecast Tail Sd}
        pnl_probability: {type: number, title: Pnl Probability}
        exceeded: {type: boolean, title: Exceeded}
        actual_exceeded:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Actual Exceeded
        exceedances_250: {type: integer, title: Exceedances 250}
        var: {type: number, title: Var}
        es: {type: number, title: Es}
        var_change: {$ref: '#/components/schemas/VarChange'}
        refitted: {type: boolean, title: Refitted}
        value: {type: number, title: Value}
        nav: {type: number, title: Nav}
        limits:
          items: {$ref: '#/components/schemas/ClosedLimit'}
          type: array
          title: Limits
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        number: {type: integer, title: Number}
        supersedes:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Supersedes
        model_id: {type: string, title: Model Id}
        revision: {type: integer, title: Revision}
        time: {type: string, format: date-time, title: Time}
        caller: {type: string, title: Caller}
        earlier:
          items: {$ref: '#/components/schemas/Close'}
          type: array
          title: Earlier
        repeated: {type: boolean, title: Repeated}
      type: object
      required: [date, pnl, actual_pnl, forecast_var, forecast_es, forecast_tail_sd, pnl_probability, exceeded,
        actual_exceeded, exceedances_250, var, es, var_change, refitted, value, nav, limits, warnings, number, supersedes,
        model_id, revision, time, caller, earlier, repeated]
      title: CloseReceipt
      description: The close of the last day, and those of any `earlier` days. If `repeated`, nothing was changed.
    CloseRequest:
      properties:
        history_id:
          anyOf:
          - {type: string, pattern: '^[A-Za-z0-9_-]{1,64}$'}
          - {type: 'null'}
          title: History Id
          description: A stored history. Each day that the book lacks is closed.
        rows:
          anyOf:
          - {$ref: '#/components/schemas/RowsSpec'}
          - {type: 'null'}
          description: Dated prices. Series that the model lacks are ignored.
        unit:
          anyOf:
          - type: string
            enum: [decimal, percent]
          - {type: 'null'}
          title: Unit
          description: Of the rates and returns in `rows`; that of the model's history if absent.
        actual_pnl:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
          - {type: 'null'}
          title: Actual Pnl
          description: Of the last day given; negative for a loss.
        nav:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: 1.0e-09}
          - {type: 'null'}
          title: Nav
          description: At the end of the last day given. The book keeps it.
      additionalProperties: false
      type: object
      title: CloseRequest
      description: The prices of one or more days, as `history_id` or as `rows`.
    ClosedLimit:
      properties:
        name: {type: string, title: Name}
        measure:
          type: string
          enum: [var, es, gross_exposure, net_exposure, relative_var, stress_loss, dv01, concentration]
          title: Measure
        confidence:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Confidence
        limit: {type: number, title: Limit}
        horizon_days:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Horizon Days
        unit:
          type: string
          enum: [currency, nav, reference]
          title: Unit
          default: currency
        base: {type: number, title: Base, default: 1.0}
        largest:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Largest
        current: {type: number, title: Current}
        utilisation: {type: number, title: Utilisation}
        status:
          type: string
          enum: [ok, warn, breach]
          title: Status
        days_in_breach: {type: integer, title: Days In Breach}
      type: object
      required: [name, measure, confidence, limit, current, utilisation, status, days_in_breach]
      title: ClosedLimit
      description: '`days_in_breach` counts the closes in a row at which it was breached, this one included.'
    ComparedBacktest:
      properties:
        horizon_days: {type: integer, title: Horizon Days}
        refit_every: {type: integer, title: Refit Every}
        forecasts: {type: integer, title: Forecasts}
        dates:
          anyOf:
          - items: {type: string}
            type: array
          - {type: 'null'}
          title: Dates
        pnl:
          items: {type: number}
          type: array
          title: Pnl
        levels:
          items: {$ref: '#/components/schemas/Level'}
          type: array
          title: Levels
        coverage_errors: {$ref: '#/components/schemas/CoverageErrors'}
        copula_path:
          anyOf:
          - {$ref: '#/components/schemas/CopulaPath'}
          - {type: 'null'}
        failed_refits:
          items: {type: string}
          type: array
          title: Failed Refits
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        portfolio: {type: string, title: Portfolio}
        model: {type: string, title: Model}
      type: object
      required: [horizon_days, refit_every, forecasts, dates, pnl, levels, coverage_errors, copula_path, failed_refits,
        warnings, portfolio, model]
      title: ComparedBacktest
      description: The backtest of one named portfolio under one named model.
    Comparison:
      properties:
        models:
          additionalProperties: {$ref: '#/components/schemas/ModelSpec'}
          type: object
          title: Models
        results:
          items: {$ref: '#/components/schemas/ComparedBacktest'}
          type: array
          title: Results
        ranking:
          items: {$ref: '#/components/schemas/Standing'}
          type: array
          title: Ranking
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
      type: object
      required: [models, results, ranking, warnings]
      title: Comparison
      description: '`ranking` lists the models for each portfolio and level, best pinball loss first.'
    Component:
      properties:
        confidence: {type: number, title: Confidence}
        component_var: {type: number, title: Component Var}
        component_es: {type: number, title: Component Es}
      type: object
      required: [confidence, component_var, component_es]
      title: Component
      description: Over all risk factors, or over all classes, these add up to the portfolio's figures.
    ComponentSpec:
      properties:
        family:
          type: string
          enum: [gaussian, student, clayton, gumbel, frank, amh, plackett, joe_clayton, independence]
          title: Family
        survival: {type: boolean, title: Survival, description: 'Mirror the copula, so that its two tails change
            places.', default: false}
      additionalProperties: false
      type: object
      required: [family]
      title: ComponentSpec
    Contribution:
      properties:
        confidence: {type: number, title: Confidence}
        component_var: {type: number, title: Component Var}
        component_es: {type: number, title: Component Es}
        marginal_var:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Marginal Var
        marginal_es:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Marginal Es
        incremental_var:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Incremental Var
        incremental_es:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Incremental Es
        stand_alone_var:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Stand Alone Var
        stand_alone_es:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Stand Alone Es
      type: object
      required: [confidence, component_var, component_es, marginal_var, marginal_es, incremental_var, incremental_es,
        stand_alone_var, stand_alone_es]
      title: Contribution
      description: 'Components add up to the portfolio''s figure. Marginal: its change for one more unit of exposure.


        Incremental: the portfolio''s figure less that without this part. Stand-alone: that of this part alone.'
    Contributor:
      properties:
        name: {type: string, title: Name}
        pnl: {type: number, title: Pnl}
      type: object
      required: [name, pnl]
      title: Contributor
    CopulaChoice:
      properties:
        name: {type: string, title: Name}
        summary: {type: string, title: Summary}
        options:
          items: {$ref: '#/components/schemas/CatalogOption'}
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
    CopulaPath:
      properties:
        family:
          items: {type: string}
          type: array
          title: Family
        parameters:
          additionalProperties:
            items:
              anyOf:
              - {type: number}
              - {type: 'null'}
            type: array
          type: object
          title: Parameters
      type: object
      required: [family, parameters]
      title: CopulaPath
      description: 'An entry for each forecast, null where that day''s copula has no such parameter.


        A correlation matrix appears as its mean, and for a few series also pair by pair. A long list is left out.'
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
          enum: [gaussian, student, skew_student, clayton, gumbel, frank, amh, plackett, joe_clayton, sjc, mixture,
            hac, vine, empirical, independence, frechet_upper, frechet_lower, auto]
          title: Family
          description: The catalog describes each. With `auto`, the answer's model names the choice.
          default: student
        dynamics:
          type: string
          enum: [static, dcc]
          title: Dynamics
          description: With `dcc` the correlations follow the latest days. For 'gaussian', 'student', 'empirical'.
          default: static
        survival: {type: boolean, title: Survival, description: 'Mirror the copula, so that its two tails change
            places.', default: false}
        components:
          anyOf:
          - prefixItems:
            - {$ref: '#/components/schemas/ComponentSpec'}
            - {$ref: '#/components/schemas/ComponentSpec'}
            type: array
            maxItems: 2
            minItems: 2
          - {type: 'null'}
          title: Components
          description: 'For `mixture`: its two parts; Clayton and Gumbel if absent.'
        generator:
          anyOf:
          - type: string
            enum: [gumbel, clayton]
          - {type: 'null'}
          title: Generator
          description: For `hac`; `gumbel` if absent.
        structure:
          anyOf:
          - type: string
            enum: [binary, aggregated, regular, c, d]
          - {type: 'null'}
          title: Structure
          description: 'For `hac`: `binary` (if absent) or `aggregated`. For `vine`: `regular` (if absent), `c`
            or `d`.'
        pairs:
          anyOf:
          - type: string
            enum: [student, auto]
          - {type: 'null'}
          title: Pairs
          description: 'For `vine`: Student pairs (if absent), or a family chosen for each pair by BIC.'
        truncation:
          anyOf:
          - {type: integer, maximum: 1000.0, minimum: 1.0}
          - {type: 'null'}
          title: Truncation
          description: 'For `vine`: the trees fitted, the rest being independent; all if absent.'
        shrinkage:
          anyOf:
          - type: string
            enum: [cross_validated, cross_validated_momentum]
          - {type: 'null'}
          title: Shrinkage
          description: 'For `empirical`: with `cross_validated` the days are moved to a correlation that holds out
            of sample, so that optimised weights get their true risk, at a cost that is linear in the series. `cross_validated_momentum`
            also serves weights that chase the window''s mean returns. None if absent.'
        dcc_weights:
          anyOf:
          - {type: string, const: anchored}
          - {type: 'null'}
          title: Dcc Weights
          description: 'For `empirical` with `shrinkage` and `dcc`: with `anchored` the two weights are typical
            ones, unless the data tell them apart; as estimated if absent.'
        leverage:
          anyOf:
          - {type: string, const: common_factor}
          - {type: 'null'}
          title: Leverage
          description: 'For `empirical` with `shrinkage` and `dcc`: with `common_factor` correlations rise after
            the market has fallen, as far as the series'' volatilities do; rises and falls count alike if absent.'
        criterion:
          anyOf:
          - type: string
            enum: [bic, aic, tail_distance]
          - {type: 'null'}
          title: Criterion
          description: For `auto`; `bic` if absent.
        parameters:
          anyOf:
          - additionalProperties:
              anyOf:
              - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
              - items:
                  items: {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
                  type: array
                  maxItems: 1000
                type: array
                maxItems: 1000
            propertyNames: {maxLength: 200, minLength: 1}
            type: object
          - {type: 'null'}
          title: Parameters
          description: Parameters to hold fixed, by name; the others are estimated. A `correlation` is one number
            for all pairs, or a matrix over the model's series in the history's order.
        hedges:
          anyOf:
          - type: string
            enum: [spreads, reverting_spreads]
          - {type: 'null'}
          title: Hedges
          description: With `spreads`, a series that others nearly span, such as an index beside its members, is
            simulated as their combination plus a spread, which keeps tight hedges tight; no series is if absent.
            With `reverting_spreads`, a spread may also take days or weeks to return to its level.
        lead_lag:
          anyOf:
          - type: string
            enum: [variance_ratios, weighted_variance_ratios]
          - {type: 'null'}
          title: Lead Lag
          description: With `variance_ratios`, a horizon of several days allows for series that lead others by a
            day, as markets do that close at different hours; days are independent if absent. With `weighted_variance_ratios`,
            turbulent months count for more in the estimate.
      additionalProperties: false
      type: object
      title: CopulaSpec
    CoverageErrors:
      properties:
        squared: {type: number, title: Squared}
        absolute: {type: number, title: Absolute}
      type: object
      required: [squared, absolute]
      title: CoverageErrors
      description: Sums over the levels of (α − α̂)²/α and |α − α̂|/α, α being the tail probability.
    CrossCurrencySwap:
      properties:
        type: {type: string, const: cross_currency_swap, title: Type}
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
        maturity:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Maturity
          description: A date, or years or a tenor such as `5Y` from today. After a `start` that is a date or a
            spot lag such as `2D`, a tenor counts from there.
        calendar:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Calendar
          description: 'Holidays, by QuantLib''s names: `TARGET`, `UnitedStates/SOFR`. Join several by `+`.'
        roll:
          anyOf:
          - type: string
            enum: [unadjusted, following, modified_following, preceding, modified_preceding]
          - {type: 'null'}
          title: Roll
          description: Where a period's date goes if the market is closed on it.
        payment_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Payment Days
          description: Business days from the end of a period to its payment.
        end_of_month:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: End Of Month
          description: If `maturity` ends a month, every period ends on the last day of one.
        quantity: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Quantity, description: Multiplies both
            sides; negative for the opposite contract., default: 1.0}
        settlement:
          type: string
          enum: [cash, physical]
          title: Settlement
          description: What falls due inside the horizon is turned into the reporting currency on its day (`cash`),
            or is delivered and then held in its own currency (`physical`).
          default: cash
        start:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Start
          description: A date, or years or a tenor from today, negative if past.
          default: 0.0
        receive: {$ref: '#/components/schemas/SwapLeg', description: 'The leg whose interest, and notional at maturity,
            is received.'}
        pay: {$ref: '#/components/schemas/SwapLeg', description: The leg on which they are paid.}
      additionalProperties: false
      type: object
      required: [type, maturity, receive, pay]
      title: CrossCurrencySwap
      description: Interest received in one currency and paid in another, with the notionals exchanged at both ends.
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
    CurveSensitivities:
      properties:
        dv01: {type: number, title: Dv01}
        key_rates:
          additionalProperties: {type: number}
          type: object
          title: Key Rates
      type: object
      required: [dv01, key_rates]
      title: CurveSensitivities
      description: '`dv01` is for a rise of a basis point in every quoted yield; `key_rates`, in one pillar''s at
        a time.'
    CurveSpec:
      properties:
        quote:
          type: string
          enum: [zero, par, discount]
          title: Quote
          description: Zero yields, par yields, which are bootstrapped, or discount factors.
          default: zero
        compounding:
          type: string
          enum: [annual, semiannual, quarterly, continuous]
          title: Compounding
          description: 'For par yields, how often the bonds pay: US Treasuries are `semiannual`. For discount factors,
            that of the zero yields that a DV01 moves: `continuous` if absent.'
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
      description: Yields or discount factors by maturity. The forward rates between them become the risk factors.
    DMeasure:
      properties:
        d1:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: D1
        d2:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: D2
        reason:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Reason
        d:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: D
      type: object
      required: [d1, d2, reason, d]
      title: DMeasure
      description: 'Mean of ES less the loss: `d1` on exceedances, `d2` on the worst days. Negative: ES was too
        low.'
      additionalProperties: false
    DailyReport:
      properties:
        date:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Date
        closed: {type: boolean, title: Closed}
        model: {$ref: '#/components/schemas/ModelSpec'}
        currency:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Currency
        positions: {type: integer, title: Positions}
        value: {type: number, title: Value}
        nav: {type: number, title: Nav}
        confidence: {type: number, title: Confidence}
        var: {type: number, title: Var}
        es: {type: number, title: Es}
        var_change:
          anyOf:
          - {$ref: '#/components/schemas/VarChange'}
          - {type: 'null'}
        limits:
          items: {$ref: '#/components/schemas/ClosedLimit'}
          type: array
          title: Limits
        limit_tags:
          additionalProperties:
            additionalProperties: {type: string}
            type: object
          type: object
          title: Limit Tags
        contributions:
          items: {$ref: '#/components/schemas/PositionContribution'}
          type: array
          title: Contributions
        sensitivities:
          anyOf:
          - {$ref: '#/components/schemas/Sensitivities'}
          - {type: 'null'}
        stress:
          items: {$ref: '#/components/schemas/StressOutcome'}
          type: array
          title: Stress
        days:
          items: {$ref: '#/components/schemas/PastDay'}
          type: array
          title: Days
        backtest:
          anyOf:
          - {$ref: '#/components/schemas/RunningBacktest'}
          - {type: 'null'}
        actual_backtest:
          anyOf:
          - {$ref: '#/components/schemas/RunningBacktest'}
          - {type: 'null'}
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        book: {type: string, title: Book}
        revision: {type: integer, title: Revision}
        model_id: {type: string, title: Model Id}
        close:
          anyOf:
          - {$ref: '#/components/schemas/Close'}
          - {type: 'null'}
      type: object
      required: [date, closed, model, currency, positions, value, nav, confidence, var, es, var_change, limits,
        limit_tags, contributions, sensitivities, stress, days, backtest, actual_backtest, warnings, book, revision,
        model_id, close]
      title: DailyReport
      description: '`var` and `es` are of one day. If `closed`, they and `limits` are as `close` recorded them.


        `contributions` has the ten largest, and `days` the last 250 closes.'
    DecisionPage:
      properties:
        decisions:
          items:
            oneOf:
            - {$ref: '#/components/schemas/LoggedCheck'}
            - {$ref: '#/components/schemas/LoggedTrade'}
            - {$ref: '#/components/schemas/LoggedChange'}
            - {$ref: '#/components/schemas/LoggedDeletion'}
            - {$ref: '#/components/schemas/LoggedClosing'}
            - {$ref: '#/components/schemas/LoggedPrune'}
            discriminator:
              propertyName: kind
              mapping: {change: '#/components/schemas/LoggedChange', check: '#/components/schemas/LoggedCheck',
                close: '#/components/schemas/LoggedClosing', delete: '#/components/schemas/LoggedDeletion', prune: '#/components/schemas/LoggedPrune',
                trade: '#/components/schemas/LoggedTrade'}
          type: array
          title: Decisions
        total: {type: integer, title: Total}
        next_after:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Next After
        pruned: {type: integer, title: Pruned}
      type: object
      required: [decisions, total, next_after, pruned]
      title: DecisionPage
      description: 'Oldest first. `next_after` asks for the next page, and is null on the last.


        `total` counts the `pruned` entries too, which can no longer be read here.'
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
    DiscardedJobs:
      properties:
        jobs: {type: integer, title: Jobs}
        idempotency_keys: {type: integer, title: Idempotency Keys}
      type: object
      required: [jobs, idempotency_keys]
      title: DiscardedJobs
    Diversification:
      properties:
        confidence: {type: number, title: Confidence}
        var: {type: number, title: Var}
        es: {type: number, title: Es}
      type: object
      required: [confidence, var, es]
      title: Diversification
      description: The sum of the parts' stand-alone figures, less the portfolio's.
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
    ExplainSpec:
      properties:
        positions:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Positions
          description: Figures for each position; if absent, given where the method has them.
        factors:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Factors
          description: Components by risk factor and by class; if absent, given where the method has them.
        tags:
          items: {type: string, maxLength: 200, minLength: 1}
          type: array
          maxItems: 20
          title: Tags
          description: Tags to total by, such as `desk`.
          default: []
        components_only: {type: boolean, title: Components Only, description: 'Leave out the stand-alone and incremental
            figures, which cost the most.', default: false}
        histogram_bins: {type: integer, maximum: 1000.0, minimum: 0.0, title: Histogram Bins, description: Of the
            P&L histogram; 0 for none., default: 50}
        worst_scenarios:
          anyOf:
          - {type: integer, maximum: 100.0, minimum: 0.0}
          - {type: 'null'}
          title: Worst Scenarios
          description: How many to list; if absent, 10 where the method has scenarios.
      additionalProperties: false
      type: object
      title: ExplainSpec
      description: An empty object asks for all that the method can give.
    Explanation:
      properties:
        positions:
          anyOf:
          - items: {$ref: '#/components/schemas/PartRisk'}
            type: array
          - {type: 'null'}
          title: Positions
        diversification:
          anyOf:
          - items: {$ref: '#/components/schemas/Diversification'}
            type: array
          - {type: 'null'}
          title: Diversification
        tags:
          additionalProperties:
            items: {$ref: '#/components/schemas/PartRisk'}
            type: array
          type: object
          title: Tags
        tag_diversification:
          additionalProperties:
            items: {$ref: '#/components/schemas/Diversification'}
            type: array
          type: object
          title: Tag Diversification
        histogram:
          anyOf:
          - {$ref: '#/components/schemas/PnlHistogram'}
          - {type: 'null'}
        worst_scenarios:
          anyOf:
          - items: {$ref: '#/components/schemas/WorstScenario'}
            type: array
          - {type: 'null'}
          title: Worst Scenarios
        factors:
          anyOf:
          - items: {$ref: '#/components/schemas/FactorRisk'}
            type: array
          - {type: 'null'}
          title: Factors
        classes:
          anyOf:
          - items: {$ref: '#/components/schemas/ClassRisk'}
            type: array
          - {type: 'null'}
          title: Classes
      type: object
      title: Explanation
      description: '`positions` are in the order of the request.'
    FactorRisk:
      properties:
        name: {type: string, title: Name}
        risk_class:
          type: string
          enum: [equity, rates, credit, currency, volatility, time]
          title: Risk Class
        risk:
          items: {$ref: '#/components/schemas/Component'}
          type: array
          title: Risk
      type: object
      required: [name, risk_class, risk]
      title: FactorRisk
      description: A series, or one of a curve's forward rates. The passing of time is the factor `time`.
    FieldError:
      properties:
        pointer: {type: string, title: Pointer, description: A JSON Pointer into the body; `/options/NAME` for a
            query parameter.}
        code: {type: string, title: Code}
        detail: {type: string, title: Detail}
      type: object
      required: [pointer, code, detail]
      title: FieldError
    FileAccount:
      properties:
        file:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: File
          description: The file's name, if it came with one.
        format:
          type: string
          enum: [text, excel, parquet, frame]
          title: Format
        encoding:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Encoding
        separator:
          anyOf:
          - type: string
            enum: [comma, semicolon, tab, pipe, space]
          - {type: 'null'}
          title: Separator
        sheet:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Sheet
        header_rows:
          items: {type: integer}
          type: array
          title: Header Rows
          description: The lines that gave the names, from 1.
          default: []
        first_row:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: First Row
          description: The first line of values.
        last_row:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Last Row
          description: The last line of values.
        decimal:
          anyOf:
          - type: string
            enum: [point, comma]
          - {type: 'null'}
          title: Decimal
        ignored_columns:
          items: {type: string}
          type: array
          title: Ignored Columns
          default: []
        layout:
          type: string
          enum: [wide, ohlc, multi_header, long]
          title: Layout
        date_column:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Date Column
          description: Null if the file has no dates.
        date_format:
          anyOf:
          - type: string
            enum: [dmy, mdy, ymd]
          - type: string
            enum: [year_month, excel_serial, unix_time]
          - {type: 'null'}
          title: Date Format
        series_column:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Series Column
          description: In long format, the header of the series' names.
        field:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Field
          description: Which of an instrument's columns was read.
        series:
          items: {type: string}
          type: array
          title: Series
        tenors:
          additionalProperties: {type: number}
          type: object
          title: Tenors
          description: Years by series, where the names are maturities.
          default: {}
      additionalProperties: false
      type: object
      required: [format, layout, series]
      title: FileAccount
      description: How one file of a history was read.
    FilledData:
      properties:
        series:
          additionalProperties: {$ref: '#/components/schemas/FilledSeries'}
          type: object
          title: Series
        risk_share:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Risk Share
      type: object
      required: [series]
      title: FilledData
      description: '`risk_share`, from 0 to 1, is the part of the portfolio''s risk that rests on filled changes.'
    FilledSeries:
      properties:
        days: {type: integer, title: Days}
        share: {type: number, title: Share}
      type: object
      required: [days, share]
      title: FilledSeries
      description: 'The daily changes that were not observed, and their share of the window.


        A holiday makes two: its own, and the next day''s.'
    Finding:
      properties:
        code: {type: string, title: Code}
        severity:
          type: string
          enum: [info, warning]
          title: Severity
        series: {type: string, title: Series}
        message: {type: string, title: Message}
        cause:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Cause
        date:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Date
        end_date:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: End Date
      type: object
      required: [code, severity, series, message]
      title: Finding
      description: '`date` is where it begins and `end_date` where it ends: a bad tick, on the day that it reverses.'
    FitStatistic:
      properties:
        statistic: {type: number, title: Statistic}
        p_value: {type: number, title: P Value}
        p_value_se: {type: number, title: P Value Se}
      type: object
      required: [statistic, p_value, p_value_se]
      title: FitStatistic
    FixedCouponBond:
      properties:
        type: {type: string, const: fixed_coupon_bond, title: Type}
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
        maturity:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Maturity
          description: A date, or years or a tenor such as `5Y` from today. After a `start` that is a date or a
            spot lag such as `2D`, a tenor counts from there.
        calendar:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Calendar
          description: 'Holidays, by QuantLib''s names: `TARGET`, `UnitedStates/SOFR`. Join several by `+`.'
        roll:
          anyOf:
          - type: string
            enum: [unadjusted, following, modified_following, preceding, modified_preceding]
          - {type: 'null'}
          title: Roll
          description: Where a period's date goes if the market is closed on it.
        payment_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Payment Days
          description: Business days from the end of a period to its payment.
        end_of_month:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: End Of Month
          description: If `maturity` ends a month, every period ends on the last day of one.
        curve: {type: string, maxLength: 200, minLength: 1, title: Curve, description: 'A curve of the history.
            It projects floating rates, and discounts unless another does.'}
        discount_curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Discount Curve
          description: Discounts the payments; `curve` if absent.
        notional: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Notional, description: Negative if
            short.}
        spread:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Spread
          description: Added to the discount curve's continuously compounded zero rates, as a decimal.
        spread_series:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Spread Series
          description: A series of spreads, and so a risk factor. Any `spread` comes on top of it.
        price:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18, exclusiveMinimum: 0.0}
          - {type: 'null'}
          title: Price
          description: 'Instead of `spread`: today''s clean price for 100 of notional, which implies it.'
        coupon: {type: number, maximum: 1.0, minimum: -1.0, title: Coupon, description: 'A year, as a decimal.'}
        frequency:
          type: integer
          enum: [1, 2, 3, 4, 6, 12]
          title: Frequency
          description: Coupons a year.
        start:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          - {type: 'null'}
          title: Start
          description: When interest began to accrue, if the first coupon is short.
        day_count:
          type: string
          enum: [act/act, act/365, act/360, 30/360]
          title: Day Count
          description: With `act/act`, all regular coupons are equal.
          default: act/act
      additionalProperties: false
      type: object
      required: [type, maturity, curve, notional, coupon, frequency]
      title: FixedCouponBond
      description: Regular coupons, and `notional` at `maturity`.
    FloatingRateNote:
      properties:
        type: {type: string, const: floating_rate_note, title: Type}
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
        maturity:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Maturity
          description: A date, or years or a tenor such as `5Y` from today. After a `start` that is a date or a
            spot lag such as `2D`, a tenor counts from there.
        calendar:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Calendar
          description: 'Holidays, by QuantLib''s names: `TARGET`, `UnitedStates/SOFR`. Join several by `+`.'
        roll:
          anyOf:
          - type: string
            enum: [unadjusted, following, modified_following, preceding, modified_preceding]
          - {type: 'null'}
          title: Roll
          description: Where a period's date goes if the market is closed on it.
        payment_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Payment Days
          description: Business days from the end of a period to its payment.
        end_of_month:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: End Of Month
          description: If `maturity` ends a month, every period ends on the last day of one.
        curve: {type: string, maxLength: 200, minLength: 1, title: Curve, description: 'A curve of the history.
            It projects floating rates, and discounts unless another does.'}
        discount_curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Discount Curve
          description: Discounts the payments; `curve` if absent.
        notional: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Notional, description: Negative if
            short.}
        start:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          - {type: 'null'}
          title: Start
          description: When interest began to accrue, if the first coupon is short or still to come.
        fixing_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Fixing Days
          description: Business days by which a rate fixes before its period begins.
        fixing:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Fixing
          description: 'With a maturity in years: the running period''s rate, or its compounded rate so far.'
        fixings:
          additionalProperties: {type: number, maximum: 1.0, minimum: -1.0}
          propertyNames: {format: date}
          type: object
          maxProperties: 1200
          title: Fixings
          description: 'With a dated start: rates by their fixing day, or by the first day of their period. A compounded
            rate has one for each business day.'
        floating:
          type: string
          enum: [advance, compounded]
          title: Floating
          description: '`advance` fixes as a period begins; `compounded` is for SOFR, €STR and SONIA.'
          default: advance
        margin:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Margin
          description: Paid on top of the floating rate, as a decimal.
        spread:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Spread
          description: Added to the discount curve's continuously compounded zero rates, as a decimal.
        spread_series:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Spread Series
          description: A series of spreads, and so a risk factor. Any `spread` comes on top of it.
        price:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18, exclusiveMinimum: 0.0}
          - {type: 'null'}
          title: Price
          description: 'Instead of `spread`: today''s clean price for 100 of notional, which implies it.'
        frequency:
          type: integer
          enum: [1, 2, 3, 4, 6, 12]
          title: Frequency
          description: Coupons a year.
          default: 4
        day_count:
          type: string
          enum: [act/365, act/360, 30/360]
          title: Day Count
          description: How interest accrues.
          default: act/365
      additionalProperties: false
      type: object
      required: [type, maturity, curve, notional]
      title: FloatingRateNote
      description: Floating coupons plus `margin`, and `notional` at `maturity`.
    Floor:
      properties:
        type: {type: string, const: floor, title: Type}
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
        maturity:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Maturity
          description: A date, or years or a tenor such as `5Y` from today. After a `start` that is a date or a
            spot lag such as `2D`, a tenor counts from there.
        calendar:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Calendar
          description: 'Holidays, by QuantLib''s names: `TARGET`, `UnitedStates/SOFR`. Join several by `+`.'
        roll:
          anyOf:
          - type: string
            enum: [unadjusted, following, modified_following, preceding, modified_preceding]
          - {type: 'null'}
          title: Roll
          description: Where a period's date goes if the market is closed on it.
        payment_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Payment Days
          description: Business days from the end of a period to its payment.
        end_of_month:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: End Of Month
          description: If `maturity` ends a month, every period ends on the last day of one.
        curve: {type: string, maxLength: 200, minLength: 1, title: Curve, description: 'A curve of the history.
            It projects floating rates, and discounts unless another does.'}
        discount_curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Discount Curve
          description: Discounts the payments; `curve` if absent.
        notional: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Notional, description: Negative if
            short.}
        start:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Start
          description: A date, or years or a tenor from today, negative if past.
          default: 0.0
        fixing_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Fixing Days
          description: Business days by which a rate fixes before its period begins.
        fixing:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Fixing
          description: 'With a maturity in years: the running period''s rate, or its compounded rate so far.'
        fixings:
          additionalProperties: {type: number, maximum: 1.0, minimum: -1.0}
          propertyNames: {format: date}
          type: object
          maxProperties: 1200
          title: Fixings
          description: 'With a dated start: rates by their fixing day, or by the first day of their period. A compounded
            rate has one for each business day.'
        strike: {type: number, maximum: 1.0, minimum: -1.0, title: Strike, description: As a decimal.}
        frequency:
          type: integer
          enum: [1, 2, 3, 4, 6, 12]
          title: Frequency
          description: Periods a year.
          default: 4
        day_count:
          type: string
          enum: [act/365, act/360, 30/360]
          title: Day Count
          description: How interest accrues.
          default: act/365
        volatility: {$ref: '#/components/schemas/Volatility', description: Of the forward rate.}
      additionalProperties: false
      type: object
      required: [type, maturity, curve, notional, strike, volatility]
      title: Floor
      description: Pays, for each period, the floating rate's shortfall from `strike`.
    ForecastSeries:
      properties:
        pnl:
          items: {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
          type: array
          maxItems: 50000
          minItems: 1
          title: Pnl
          description: Oldest first; negative when money was lost.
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
          description: The level of each list of forecasts.
        var:
          oneOf:
          - items: {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
            type: array
            maxItems: 50000
            minItems: 1
          - items:
              items: {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
              type: array
              maxItems: 50000
              minItems: 1
            type: array
            maxItems: 20
            minItems: 1
          title: Var
          description: 'As losses: positive when money would be lost.'
        es:
          anyOf:
          - oneOf:
            - items: {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
              type: array
              maxItems: 50000
              minItems: 1
            - items:
                items: {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
                type: array
                maxItems: 50000
                minItems: 1
              type: array
              maxItems: 20
              minItems: 1
          - {type: 'null'}
          title: Es
          description: As losses. Needed for the tests of ES.
        tail_sd:
          anyOf:
          - oneOf:
            - items: {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
              type: array
              maxItems: 50000
              minItems: 1
            - items:
                items: {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
                type: array
                maxItems: 50000
                minItems: 1
              type: array
              maxItems: 20
              minItems: 1
          - {type: 'null'}
          title: Tail Sd
          description: The standard deviation of the loss beyond VaR, for Acerbi and Székely's p-values.
        pnl_probability:
          anyOf:
          - items: {type: number, maximum: 1.0, minimum: 0.0}
            type: array
            maxItems: 50000
            minItems: 1
          - {type: 'null'}
          title: Pnl Probability
          description: The forecast's chance of that P&L or a worse one, for Du and Escanciano's tests.
        horizon_days: {type: integer, maximum: 250.0, minimum: 1.0, title: Horizon Days, description: The days that
            each P&L spans., default: 1}
        overlapping:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Overlapping
          description: Whether successive horizons share days. If absent, those above one day do.
      additionalProperties: false
      type: object
      required: [pnl, confidence, var]
      title: ForecastSeries
      description: Entry i of each list belongs to entry i of `pnl`. With several levels, give a list for each.
    ForwardAmount:
      properties:
        currency: {type: string, maxLength: 200, minLength: 1, title: Currency, description: 'The reporting currency,
            or one that `exchange_rates` link to it.'}
        curve: {type: string, maxLength: 200, minLength: 1, title: Curve, description: A curve of that currency.}
        amount: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, exclusiveMinimum: 0.0, title: Amount, description: In
            that currency.}
      additionalProperties: false
      type: object
      required: [currency, curve, amount]
      title: ForwardAmount
      description: What is bought or sold.
    ForwardRateAgreement:
      properties:
        type: {type: string, const: fra, title: Type}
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
        maturity:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Maturity
          description: A date, or years or a tenor such as `5Y` from today. After a `start` that is a date or a
            spot lag such as `2D`, a tenor counts from there.
        calendar:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Calendar
          description: 'Holidays, by QuantLib''s names: `TARGET`, `UnitedStates/SOFR`. Join several by `+`.'
        roll:
          anyOf:
          - type: string
            enum: [unadjusted, following, modified_following, preceding, modified_preceding]
          - {type: 'null'}
          title: Roll
          description: Where a period's date goes if the market is closed on it.
        payment_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Payment Days
          description: Business days from the end of a period to its payment.
        end_of_month:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: End Of Month
          description: If `maturity` ends a month, every period ends on the last day of one.
        curve: {type: string, maxLength: 200, minLength: 1, title: Curve, description: 'A curve of the history.
            It projects floating rates, and discounts unless another does.'}
        discount_curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Discount Curve
          description: Discounts the payments; `curve` if absent.
        notional: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Notional, description: Negative if
            short.}
        start:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Start
          description: 'When the period begins: a date, or years or a tenor from today.'
        fixing_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Fixing Days
          description: Business days by which a rate fixes before its period begins.
        fixing:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Fixing
          description: 'With a maturity in years: the running period''s rate, or its compounded rate so far.'
        fixings:
          additionalProperties: {type: number, maximum: 1.0, minimum: -1.0}
          propertyNames: {format: date}
          type: object
          maxProperties: 1200
          title: Fixings
          description: 'With a dated start: rates by their fixing day, or by the first day of their period. A compounded
            rate has one for each business day.'
        floating:
          type: string
          enum: [advance, compounded]
          title: Floating
          description: '`advance` fixes as a period begins; `compounded` is for SOFR, €STR and SONIA.'
          default: advance
        margin:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Margin
          description: Paid on top of the floating rate, as a decimal.
        fixed_rate: {type: number, maximum: 1.0, minimum: -1.0, title: Fixed Rate, description: As a decimal.}
        side:
          type: string
          enum: [payer, receiver]
          title: Side
          description: Of the fixed rate.
        day_count:
          type: string
          enum: [act/365, act/360, 30/360]
          title: Day Count
          description: How interest accrues.
          default: act/365
      additionalProperties: false
      type: object
      required: [type, maturity, curve, notional, start, fixed_rate, side]
      title: ForwardRateAgreement
      description: One period of interest, fixed at `start` and paid at `maturity`.
    Future:
      properties:
        type: {type: string, const: future, title: Type}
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
        asset: {type: string, maxLength: 200, minLength: 1, title: Asset, description: 'The series of the future''s
            price, in the position''s currency.'}
        quantity: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Quantity, description: Contracts; negative
            if short.}
        multiplier: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, exclusiveMinimum: 0.0, title: Multiplier,
          description: What one contract earns when its price rises by 1.}
        expiry:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          - {type: 'null'}
          title: Expiry
          description: Years from today, or a date. If absent, it is rolled.
      additionalProperties: false
      type: object
      required: [type, asset, quantity, multiplier]
      title: Future
      description: 'Earns quantity × multiplier × the change in its price. It is worth nothing today, so only that
        P&L

        carries currency risk.'
    FxForward:
      properties:
        type: {type: string, const: fx_forward, title: Type}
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
        maturity:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Maturity
          description: A date, or years or a tenor such as `5Y` from today. After a `start` that is a date or a
            spot lag such as `2D`, a tenor counts from there.
        calendar:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Calendar
          description: 'Holidays, by QuantLib''s names: `TARGET`, `UnitedStates/SOFR`. Join several by `+`.'
        roll:
          anyOf:
          - type: string
            enum: [unadjusted, following, modified_following, preceding, modified_preceding]
          - {type: 'null'}
          title: Roll
          description: Where a period's date goes if the market is closed on it.
        payment_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Payment Days
          description: Business days from the end of a period to its payment.
        end_of_month:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: End Of Month
          description: If `maturity` ends a month, every period ends on the last day of one.
        quantity: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Quantity, description: Multiplies both
            sides; negative for the opposite contract., default: 1.0}
        settlement:
          type: string
          enum: [cash, physical]
          title: Settlement
          description: What falls due inside the horizon is turned into the reporting currency on its day (`cash`),
            or is delivered and then held in its own currency (`physical`).
          default: cash
        buy: {$ref: '#/components/schemas/ForwardAmount', description: What is received.}
        sell: {$ref: '#/components/schemas/ForwardAmount', description: What is paid.}
      additionalProperties: false
      type: object
      required: [type, maturity, buy, sell]
      title: FxForward
      description: One amount bought for another, in two currencies, at `maturity`.
    GoodnessOfFit:
      properties:
        unweighted: {$ref: '#/components/schemas/FitStatistic'}
        tail_weighted: {$ref: '#/components/schemas/FitStatistic'}
        replications: {type: integer, title: Replications}
      type: object
      required: [unweighted, tail_weighted, replications]
      title: GoodnessOfFit
    Health:
      properties:
        status: {type: string, const: ok, title: Status}
      type: object
      required: [status]
      title: Health
    HistoryList:
      properties:
        histories:
          items: {$ref: '#/components/schemas/HistorySummary'}
          type: array
          title: Histories
      type: object
      required: [histories]
      title: HistoryList
    HistoryQuality:
      properties:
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
          additionalProperties: {$ref: '#/components/schemas/SeriesQuality'}
          type: object
          title: Series
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
      type: object
      required: [rows, first_date, last_date, series, warnings]
      title: HistoryQuality
      description: '`warnings` gathers the findings by code, and adds those about the rows and the curves.'
    HistoryReceipt:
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
        files:
          items: {$ref: '#/components/schemas/FileAccount'}
          type: array
          title: Files
      type: object
      required: [id, rows, first_date, last_date, series, warnings, files]
      title: HistoryReceipt
      description: '`files` says how each file was read; it is empty for JSON.'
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
    IgnoredChange:
      properties:
        series: {type: string, maxLength: 200, minLength: 1, title: Series}
        date: {type: string, format: date, title: Date}
      additionalProperties: false
      type: object
      required: [series, date]
      title: IgnoredChange
      description: 'The change that ends on a date. A bad tick makes two: one to it, and one back.'
    ImpliedVolatility:
      properties:
        model:
          type: string
          enum: [black, shifted_black, normal]
          title: Model
          description: The model in which the price implies it.
          default: black
        shift:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: 0.0}
          - {type: 'null'}
          title: Shift
          description: 'For `shifted_black`: added to forward and strike.'
        value:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: 0.0}
          - {type: 'null'}
          title: Value
          description: As a decimal. Fixed in every scenario, unless `moves_with`.
        series:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Series
          description: A series of implied volatility, and so a risk factor.
        series_unit:
          type: string
          enum: [decimal, percent, basis_points]
          title: Series Unit
          description: Of that series, after the history's `unit`, which leaves prices alone.
          default: decimal
        historical_days:
          anyOf:
          - {type: integer, maximum: 2500.0, minimum: 20.0}
          - {type: 'null'}
          title: Historical Days
          description: Estimate it from this many of the latest daily changes.
        moves_with:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Moves With
          description: A series such as VIX. This volatility changes in the same proportion as it does.
        moves_from:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18, exclusiveMinimum: 0.0}
          - {type: 'null'}
          title: Moves From
          description: The level of `moves_with` at which `value` held; today's if absent.
      additionalProperties: false
      type: object
      title: ImpliedVolatility
      description: Of an option whose market `price` is the source, so that it takes none of the others.
    JobList:
      properties:
        jobs:
          items: {$ref: '#/components/schemas/JobSummary'}
          type: array
          title: Jobs
          description: In the order of their ids.
        next_after:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Next After
          description: Asks for the next page; null on the last. A page may be empty.
      type: object
      required: [jobs, next_after]
      title: JobList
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
    JobSummary:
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
      type: object
      required: [id, operation, status, progress, created_at, started_at, finished_at]
      title: JobSummary
    LargestSize:
      properties:
        multiple:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Multiple
        safe_multiple:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Safe Multiple
        limited_by:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Limited By
        trades:
          items:
            anyOf:
            - {$ref: '#/components/schemas/LinearPosition'}
            - {$ref: '#/components/schemas/Cash'}
            - {$ref: '#/components/schemas/SavingsAccount'}
            - {$ref: '#/components/schemas/ZeroCouponBond'}
            - {$ref: '#/components/schemas/FixedCouponBond'}
            - {$ref: '#/components/schemas/ForwardRateAgreement'}
            - {$ref: '#/components/schemas/Swap'}
            - {$ref: '#/components/schemas/Cap'}
            - {$ref: '#/components/schemas/Floor'}
            - {$ref: '#/components/schemas/Swaption'}
            - {$ref: '#/components/schemas/Option'}
            - {$ref: '#/components/schemas/Future'}
            - {$ref: '#/components/schemas/FloatingRateNote'}
            - {$ref: '#/components/schemas/FxForward'}
            - {$ref: '#/components/schemas/CrossCurrencySwap'}
            - {$ref: '#/components/schemas/OptionAtPrice'}
          type: array
          title: Trades
      type: object
      required: [multiple, safe_multiple, limited_by, trades]
      title: LargestSize
      description: '`multiple` is null if no limit bounds the trade, and `trades` is that multiple of it.


        VaR can rise and fall again with size. Up to `safe_multiple`, every partial fill passes too.'
    Level:
      properties:
        confidence: {type: number, title: Confidence}
        verdict: {$ref: '#/components/schemas/Verdict'}
        exceedances: {type: integer, title: Exceedances}
        expected_exceedances: {type: number, title: Expected Exceedances}
        exceedance_ratio: {type: number, title: Exceedance Ratio}
        exceedance_indices:
          items: {type: integer}
          type: array
          title: Exceedance Indices
        tests: {$ref: '#/components/schemas/Battery'}
        d_measure: {$ref: '#/components/schemas/DMeasure'}
        pinball_loss: {type: number, title: Pinball Loss}
        fissler_ziegel_loss:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Fissler Ziegel Loss
        var:
          items: {type: number}
          type: array
          title: Var
        es:
          items: {type: number}
          type: array
          title: Es
      type: object
      required: [confidence, verdict, exceedances, expected_exceedances, exceedance_ratio, exceedance_indices, tests,
        d_measure, pinball_loss, fissler_ziegel_loss, var, es]
      title: Level
      description: Entry i of `var` and `es` is the forecast for entry i of `pnl`.
    LevelStatistics:
      properties:
        confidence: {type: number, title: Confidence}
        verdict: {$ref: '#/components/schemas/Verdict'}
        exceedances: {type: integer, title: Exceedances}
        expected_exceedances: {type: number, title: Expected Exceedances}
        exceedance_ratio: {type: number, title: Exceedance Ratio}
        exceedance_indices:
          items: {type: integer}
          type: array
          title: Exceedance Indices
        tests: {$ref: '#/components/schemas/Battery'}
        d_measure: {$ref: '#/components/schemas/DMeasure'}
        pinball_loss: {type: number, title: Pinball Loss}
        fissler_ziegel_loss:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Fissler Ziegel Loss
      type: object
      required: [confidence, verdict, exceedances, expected_exceedances, exceedance_ratio, exceedance_indices, tests,
        d_measure, pinball_loss, fissler_ziegel_loss]
      title: LevelStatistics
      description: '`exceedance_indices` are places in `pnl`. `fissler_ziegel_loss` is null unless every ES is a
        loss.


        Days with no VaR, no ES and no P&L are left out of the tests and of the expected exceedances.'
    Limit:
      properties:
        name: {type: string, maxLength: 200, minLength: 1, title: Name, description: Names the limit in answers
            and in the log.}
        measure:
          type: string
          enum: [var, es, gross_exposure, net_exposure, relative_var, stress_loss, dv01, concentration]
          title: Measure
          description: A net exposure and a DV01 are limited in both directions.
        confidence:
          anyOf:
          - type: number
            exclusiveMaximum: 1.0
            minimum: 0.5
            examples: [0.99]
          - {type: 'null'}
          title: Confidence
          description: For `var`, `es` and `relative_var`; 0.99 if absent.
        limit: {type: number, maximum: 1.0e+18, minimum: 1.0e-09, title: Limit, description: 'In its `unit`. For
            `relative_var`, a multiple of the reference''s VaR.'}
        warn_at:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0e+18, exclusiveMinimum: 0.0}
          - {type: 'null'}
          title: Warn At
          description: The fraction of the limit from which to warn, such as 0.8; no warning if absent.
        tags:
          additionalProperties: {type: string, maxLength: 200, minLength: 1}
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          maxProperties: 20
          title: Tags
          description: Only the positions with all of these count; the whole book if absent.
        horizon_days:
          anyOf:
          - {type: integer, maximum: 250.0, minimum: 1.0}
          - {type: 'null'}
          title: Horizon Days
          description: Of a VaR, an ES or conditional shocks; the book's if absent.
        unit:
          anyOf:
          - type: string
            enum: [currency, nav]
          - {type: 'null'}
          title: Unit
          description: With `nav`, a `limit` of 0.2 is 20% of the book's `nav`; `currency` if absent.
        reference:
          anyOf:
          - {$ref: '#/components/schemas/Portfolio'}
          - {type: 'null'}
          description: 'For `relative_var`: positions given by `weight`, as fractions of the book''s `nav`.'
        test:
          anyOf:
          - {$ref: '#/components/schemas/StressTest'}
          - {type: 'null'}
          description: 'For `stress_loss`: `shocks`, `conditional_shocks` or a `replay`.'
        curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Curve
          description: 'For `dv01`: one curve; the sum over all if absent.'
        by:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: By
          description: 'For `concentration`: the tag whose values are limited; each asset if absent.'
      additionalProperties: false
      type: object
      required: [name, measure, limit]
      title: Limit
      description: A ceiling on one measure, of the whole book or of the positions with some tags.
    LimitCheckRequest:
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
        as_of:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: As Of
          description: Use nothing of the history after this date.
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
        portfolio: {$ref: '#/components/schemas/BookPortfolio'}
        limits:
          items: {$ref: '#/components/schemas/Limit'}
          type: array
          maxItems: 200
          minItems: 1
          title: Limits
          description: Each has a name of its own.
        horizon_days: {type: integer, maximum: 250.0, minimum: 1.0, title: Horizon Days, description: Of each limit
            that has none of its own., default: 1}
        simulation:
          $ref: '#/components/schemas/SimulationSpec'
          default: {paths: 65536, seed: 0, sampler: sobol}
        max_model_age_days:
          anyOf:
          - {type: integer, maximum: 36600.0, minimum: 0.0}
          - {type: 'null'}
          title: Max Model Age Days
          description: Reject every trade once the model's last day is more calendar days ago than this.
        tags:
          additionalProperties:
            items: {type: string, maxLength: 200, minLength: 1}
            type: array
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          title: Tags
          description: 'For a tag that a limit uses: values allowed besides those of limits and positions.'
        nav:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: 1.0e-09}
          - {type: 'null'}
          title: Nav
          description: Net asset value, in the portfolio's currency; the positions' value if absent.
        refit_every: {type: integer, maximum: 50000.0, minimum: 1.0, title: Refit Every, description: Closes from
            one fit of the model to the next., default: 20}
        min_history_days:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 1.0}
          - {type: 'null'}
          title: Min History Days
          description: Refuse a model that was given fewer daily changes than this.
        report_exceedances_above:
          anyOf:
          - {type: integer, maximum: 250.0, minimum: 0.0}
          - {type: 'null'}
          title: Report Exceedances Above
          description: A close warns if the last 250 days have more exceedances than this.
        report_breach_after_days:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 1.0}
          - {type: 'null'}
          title: Report Breach After Days
          description: A close warns if a limit has been breached at this many closes in a row.
        replays:
          additionalProperties:
            additionalProperties: {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
            type: object
          type: object
          title: Replays
          description: Each risk factor's move over the periods that limits replay, by `START/END`. A stored book
            fills this in, so that a period may leave its model's window.
        trades:
          items:
            anyOf:
            - {$ref: '#/components/schemas/LinearPosition'}
            - {$ref: '#/components/schemas/Cash'}
            - {$ref: '#/components/schemas/SavingsAccount'}
            - {$ref: '#/components/schemas/ZeroCouponBond'}
            - {$ref: '#/components/schemas/FixedCouponBond'}
            - {$ref: '#/components/schemas/ForwardRateAgreement'}
            - {$ref: '#/components/schemas/Swap'}
            - {$ref: '#/components/schemas/Cap'}
            - {$ref: '#/components/schemas/Floor'}
            - {$ref: '#/components/schemas/Swaption'}
            - {$ref: '#/components/schemas/Option'}
            - {$ref: '#/components/schemas/Future'}
            - {$ref: '#/components/schemas/FloatingRateNote'}
            - {$ref: '#/components/schemas/FxForward'}
            - {$ref: '#/components/schemas/CrossCurrencySwap'}
            - {$ref: '#/components/schemas/OptionAtPrice'}
          type: array
          maxItems: 1000
          minItems: 1
          title: Trades
          description: Positions to add, judged together. A sale has a negative size.
        largest_size: {type: boolean, title: Largest Size, description: Also find the largest multiple of them that
            would pass., default: false}
      additionalProperties: false
      type: object
      required: [portfolio, limits, trades]
      title: LimitCheckRequest
    LimitCheckResponse:
      properties:
        decision:
          type: string
          enum: [accept, warn, reject]
          title: Decision
        reasons:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Reasons
        within_monte_carlo_error: {type: boolean, title: Within Monte Carlo Error}
        limits:
          items: {$ref: '#/components/schemas/LimitEffect'}
          type: array
          title: Limits
        largest_size:
          anyOf:
          - {$ref: '#/components/schemas/LargestSize'}
          - {type: 'null'}
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        filled:
          anyOf:
          - {$ref: '#/components/schemas/FilledData'}
          - {type: 'null'}
        model_id: {type: string, title: Model Id}
        model: {$ref: '#/components/schemas/ModelSpec'}
        cached: {type: boolean, title: Cached}
      type: object
      required: [decision, reasons, within_monte_carlo_error, limits, largest_size, as_of, warnings, model_id, model,
        cached]
      title: LimitCheckResponse
    LimitEffect:
      properties:
        name: {type: string, title: Name}
        measure:
          type: string
          enum: [var, es, gross_exposure, net_exposure, relative_var, stress_loss, dv01, concentration]
          title: Measure
        confidence:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Confidence
        limit: {type: number, title: Limit}
        horizon_days:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Horizon Days
        unit:
          type: string
          enum: [currency, nav, reference]
          title: Unit
          default: currency
        base: {type: number, title: Base, default: 1.0}
        largest:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Largest
        before: {type: number, title: Before}
        after: {type: number, title: After}
        utilisation: {type: number, title: Utilisation}
        status:
          type: string
          enum: [ok, warn, excess, breach]
          title: Status
        standard_error:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Standard Error
        within_monte_carlo_error: {type: boolean, title: Within Monte Carlo Error}
      type: object
      required: [name, measure, confidence, limit, before, after, utilisation, status, standard_error, within_monte_carlo_error]
      title: LimitEffect
      description: '`utilisation`, `standard_error` and `largest` are of `after`. `excess`: over the limit, but
        no further.


        Figures are in `unit`, and `base` is the money that 1 of it stands for.'
    LimitUsage:
      properties:
        name: {type: string, title: Name}
        measure:
          type: string
          enum: [var, es, gross_exposure, net_exposure, relative_var, stress_loss, dv01, concentration]
          title: Measure
        confidence:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Confidence
        limit: {type: number, title: Limit}
        horizon_days:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Horizon Days
        unit:
          type: string
          enum: [currency, nav, reference]
          title: Unit
          default: currency
        base: {type: number, title: Base, default: 1.0}
        largest:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Largest
        current: {type: number, title: Current}
        utilisation: {type: number, title: Utilisation}
        status:
          type: string
          enum: [ok, warn, breach]
          title: Status
      type: object
      required: [name, measure, confidence, limit, current, utilisation, status]
      title: LimitUsage
      description: '`utilisation` is 1 at the limit. Figures are in `unit`, and 1 of that is worth `base`.


        `largest` names the asset or the tag''s value that a concentration is of.'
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
        stated_price:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18, exclusiveMinimum: 0.0}
          - {type: 'null'}
          title: Stated Price
          description: The price of a unit on the statement that this came from. It is only checked against the
            history's.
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
    LoggedChange:
      properties:
        id: {type: string, title: Id}
        time: {type: string, format: date-time, title: Time}
        caller: {type: string, title: Caller}
        request_id:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Request Id
        revision: {type: integer, title: Revision}
        kind: {type: string, const: change, title: Kind, default: change}
        changed:
          items: {type: string}
          type: array
          title: Changed
        model_id: {type: string, title: Model Id}
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
        book: {$ref: '#/components/schemas/Book'}
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        sequence: {type: integer, title: Sequence}
        format: {type: integer, title: Format}
      type: object
      required: [id, time, caller, request_id, revision, changed, model_id, as_of, book, warnings, sequence, format]
      title: LoggedChange
    LoggedCheck:
      properties:
        decision:
          type: string
          enum: [accept, warn, reject]
          title: Decision
        reasons:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Reasons
        within_monte_carlo_error: {type: boolean, title: Within Monte Carlo Error}
        limits:
          items: {$ref: '#/components/schemas/LimitEffect'}
          type: array
          title: Limits
        largest_size:
          anyOf:
          - {$ref: '#/components/schemas/LargestSize'}
          - {type: 'null'}
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        filled:
          anyOf:
          - {$ref: '#/components/schemas/FilledData'}
          - {type: 'null'}
        id: {type: string, title: Id}
        time: {type: string, format: date-time, title: Time}
        caller: {type: string, title: Caller}
        request_id:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Request Id
        revision: {type: integer, title: Revision}
        model_id: {type: string, title: Model Id}
        trades:
          items:
            anyOf:
            - {$ref: '#/components/schemas/LinearPosition'}
            - {$ref: '#/components/schemas/Cash'}
            - {$ref: '#/components/schemas/SavingsAccount'}
            - {$ref: '#/components/schemas/ZeroCouponBond'}
            - {$ref: '#/components/schemas/FixedCouponBond'}
            - {$ref: '#/components/schemas/ForwardRateAgreement'}
            - {$ref: '#/components/schemas/Swap'}
            - {$ref: '#/components/schemas/Cap'}
            - {$ref: '#/components/schemas/Floor'}
            - {$ref: '#/components/schemas/Swaption'}
            - {$ref: '#/components/schemas/Option'}
            - {$ref: '#/components/schemas/Future'}
            - {$ref: '#/components/schemas/FloatingRateNote'}
            - {$ref: '#/components/schemas/FxForward'}
            - {$ref: '#/components/schemas/CrossCurrencySwap'}
            - {$ref: '#/components/schemas/OptionAtPrice'}
          type: array
          title: Trades
        kind: {type: string, const: check, title: Kind, default: check}
        sequence: {type: integer, title: Sequence}
        format: {type: integer, title: Format}
      type: object
      required: [decision, reasons, within_monte_carlo_error, limits, largest_size, as_of, warnings, id, time, caller,
        request_id, revision, model_id, trades, sequence, format]
      title: LoggedCheck
    LoggedClosing:
      properties:
        id: {type: string, title: Id}
        time: {type: string, format: date-time, title: Time}
        caller: {type: string, title: Caller}
        request_id:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Request Id
        revision: {type: integer, title: Revision}
        kind: {type: string, const: close, title: Kind, default: close}
        model_id: {type: string, title: Model Id}
        as_of: {type: string, title: As Of}
        closes:
          items: {$ref: '#/components/schemas/Close'}
          type: array
          title: Closes
        sequence: {type: integer, title: Sequence}
        format: {type: integer, title: Format}
      type: object
      required: [id, time, caller, request_id, revision, model_id, as_of, closes, sequence, format]
      title: LoggedClosing
    LoggedDeletion:
      properties:
        id: {type: string, title: Id}
        time: {type: string, format: date-time, title: Time}
        caller: {type: string, title: Caller}
        request_id:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Request Id
        revision: {type: integer, title: Revision}
        kind: {type: string, const: delete, title: Kind, default: delete}
        sequence: {type: integer, title: Sequence}
        format: {type: integer, title: Format}
      type: object
      required: [id, time, caller, request_id, revision, sequence, format]
      title: LoggedDeletion
    LoggedPrune:
      properties:
        id: {type: string, title: Id}
        time: {type: string, format: date-time, title: Time}
        caller: {type: string, title: Caller}
        request_id:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Request Id
        revision: {type: integer, title: Revision}
        kind: {type: string, const: prune, title: Kind, default: prune}
        through: {type: integer, title: Through}
        digest: {type: string, title: Digest}
        entries: {type: integer, title: Entries}
        revisions: {type: integer, title: Revisions}
        idempotency_keys: {type: integer, title: Idempotency Keys}
        models: {type: integer, title: Models}
        sequence: {type: integer, title: Sequence}
        format: {type: integer, title: Format}
      type: object
      required: [id, time, caller, request_id, revision, through, digest, entries, revisions, idempotency_keys,
        models, sequence, format]
      title: LoggedPrune
    LoggedTrade:
      properties:
        decision:
          type: string
          enum: [accept, warn, reject]
          title: Decision
        reasons:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Reasons
        within_monte_carlo_error: {type: boolean, title: Within Monte Carlo Error}
        limits:
          items: {$ref: '#/components/schemas/LimitEffect'}
          type: array
          title: Limits
        largest_size:
          anyOf:
          - {$ref: '#/components/schemas/LargestSize'}
          - {type: 'null'}
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        filled:
          anyOf:
          - {$ref: '#/components/schemas/FilledData'}
          - {type: 'null'}
        id: {type: string, title: Id}
        time: {type: string, format: date-time, title: Time}
        caller: {type: string, title: Caller}
        request_id:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Request Id
        revision: {type: integer, title: Revision}
        model_id: {type: string, title: Model Id}
        trades:
          items:
            anyOf:
            - {$ref: '#/components/schemas/LinearPosition'}
            - {$ref: '#/components/schemas/Cash'}
            - {$ref: '#/components/schemas/SavingsAccount'}
            - {$ref: '#/components/schemas/ZeroCouponBond'}
            - {$ref: '#/components/schemas/FixedCouponBond'}
            - {$ref: '#/components/schemas/ForwardRateAgreement'}
            - {$ref: '#/components/schemas/Swap'}
            - {$ref: '#/components/schemas/Cap'}
            - {$ref: '#/components/schemas/Floor'}
            - {$ref: '#/components/schemas/Swaption'}
            - {$ref: '#/components/schemas/Option'}
            - {$ref: '#/components/schemas/Future'}
            - {$ref: '#/components/schemas/FloatingRateNote'}
            - {$ref: '#/components/schemas/FxForward'}
            - {$ref: '#/components/schemas/CrossCurrencySwap'}
            - {$ref: '#/components/schemas/OptionAtPrice'}
          type: array
          title: Trades
        kind: {type: string, const: trade, title: Kind, default: trade}
        booked: {type: boolean, title: Booked}
        forced: {type: boolean, title: Forced}
        booked_trades:
          items:
            anyOf:
            - {$ref: '#/components/schemas/LinearPosition'}
            - {$ref: '#/components/schemas/Cash'}
            - {$ref: '#/components/schemas/SavingsAccount'}
            - {$ref: '#/components/schemas/ZeroCouponBond'}
            - {$ref: '#/components/schemas/FixedCouponBond'}
            - {$ref: '#/components/schemas/ForwardRateAgreement'}
            - {$ref: '#/components/schemas/Swap'}
            - {$ref: '#/components/schemas/Cap'}
            - {$ref: '#/components/schemas/Floor'}
            - {$ref: '#/components/schemas/Swaption'}
            - {$ref: '#/components/schemas/Option'}
            - {$ref: '#/components/schemas/Future'}
            - {$ref: '#/components/schemas/FloatingRateNote'}
            - {$ref: '#/components/schemas/FxForward'}
            - {$ref: '#/components/schemas/CrossCurrencySwap'}
            - {$ref: '#/components/schemas/OptionAtPrice'}
          type: array
          title: Booked Trades
        idempotency_key:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Idempotency Key
        sequence: {type: integer, title: Sequence}
        format: {type: integer, title: Format}
      type: object
      required: [decision, reasons, within_monte_carlo_error, limits, largest_size, as_of, warnings, id, time, caller,
        request_id, revision, model_id, trades, booked, forced, booked_trades, idempotency_key, sequence, format]
      title: LoggedTrade
    MarginChoice:
      properties:
        name: {type: string, title: Name}
        summary: {type: string, title: Summary}
        options:
          items: {$ref: '#/components/schemas/CatalogOption'}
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
        shared_news:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Shared News
          description: 'For `garch` and `gjr`: each volatility also follows the moves of the series that move alike.'
        pooling:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Pooling
          description: 'For `garch` and `gjr`: parameters are shrunk toward those of the series that move alike.'
        damping:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Damping
          description: 'For `garch` and `gjr`: a huge shock raises the volatility by far less than its square.'
        tempering:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Tempering
          description: 'For `garch` and `gjr`: extreme moves stop compounding, so that a short position''s ES is
            stable.'
        pegs:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Pegs
          description: 'For `garch` and `gjr`: unchanged days say nothing of volatility, and stay unchanged when
            simulated.'
        anchoring:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Anchoring
          description: 'For `garch` and `gjr` with `shared_news`: the parameters that peers have in common are those
            typical of stocks, unless the data tell them apart.'
        seasons:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Seasons
          description: 'For `garch` and `gjr` with `shared_news`: a price is more volatile on days that lie whole
            quarters after large moves of its own, as days of results do, if a dated history clearly shows that.'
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
            enum: [zero, shrunk, constant, ar1, ar, arma11, auto]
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
          description: This series' innovation distribution.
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
        shared_news:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Shared News
          description: 'For `garch` and `gjr`: each volatility also follows the moves of the series that move alike.'
        pooling:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Pooling
          description: 'For `garch` and `gjr`: parameters are shrunk toward those of the series that move alike.'
        damping:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Damping
          description: 'For `garch` and `gjr`: a huge shock raises the volatility by far less than its square.'
        tempering:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Tempering
          description: 'For `garch` and `gjr`: extreme moves stop compounding, so that a short position''s ES is
            stable.'
        pegs:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Pegs
          description: 'For `garch` and `gjr`: unchanged days say nothing of volatility, and stay unchanged when
            simulated.'
        anchoring:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Anchoring
          description: 'For `garch` and `gjr` with `shared_news`: the parameters that peers have in common are those
            typical of stocks, unless the data tell them apart.'
        seasons:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: Seasons
          description: 'For `garch` and `gjr` with `shared_news`: a price is more volatile on days that lie whole
            quarters after large moves of its own, as days of results do, if a dated history clearly shows that.'
        criterion:
          anyOf:
          - type: string
            enum: [aic, bic]
          - {type: 'null'}
          title: Criterion
          description: What `auto` minimises; `bic` if absent.
        mean:
          type: string
          enum: [zero, shrunk, constant, ar1, ar, arma11, auto]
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
          description: The distribution of the standardised shocks.
          default: student
        overrides:
          anyOf:
          - additionalProperties: {$ref: '#/components/schemas/MarginOverride'}
            propertyNames: {maxLength: 200, minLength: 1}
            type: object
            maxProperties: 10000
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
    MeanCorrelation:
      properties:
        before: {type: number, title: Before}
        after: {type: number, title: After}
      type: object
      required: [before, after]
      title: MeanCorrelation
      description: Over all pairs of factors that move.
    ModelComparison:
      properties:
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
        model: {$ref: '#/components/schemas/SharedModel'}
        series:
          items: {type: string}
          type: array
          title: Series
        days: {type: integer, title: Days}
        criterion:
          type: string
          enum: [bic, aic, tail_distance]
          title: Criterion
        ranking:
          items: {$ref: '#/components/schemas/RankedCopula'}
          type: array
          title: Ranking
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
      type: object
      required: [as_of, model, series, days, criterion, ranking, warnings]
      title: ModelComparison
      description: The best copula comes first. A figure that a copula does not have is null, and its warnings say
        why.
    ModelComparisonRequest:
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
        as_of:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: As Of
          description: Use nothing of the history after this date.
        model:
          $ref: '#/components/schemas/SharedModel'
          description: The margins, the estimation and the window.
          default:
            margins: {anchoring: true, damping: true, distribution: evt, mean: shrunk, pegs: true, pooling: true,
              seasons: true, shared_news: true, tempering: true, volatility: gjr}
            estimation: ifm
        copulas:
          anyOf:
          - items:
              anyOf:
              - {$ref: '#/components/schemas/CopulaSpec'}
              - {type: string}
            type: array
            maxItems: 40
            minItems: 1
          - {type: 'null'}
          title: Copulas
          description: Each a model's `copula`, or a family's name; those that `auto` tries if absent.
        criterion:
          type: string
          enum: [bic, aic, tail_distance]
          title: Criterion
          description: What orders the ranking; lower is better.
          default: bic
        goodness_of_fit: {type: boolean, title: Goodness Of Fit, description: 'Add the Berg-Bakken test, which refits
            each many times.', default: false}
        replications: {type: integer, maximum: 10000.0, minimum: 19.0, title: Replications, description: Of that
            test's bootstrap., default: 200}
        seed: {type: integer, exclusiveMaximum: 9.223372036854776e+18, minimum: 0.0, title: Seed, description: Of
            that test's bootstrap., default: 0}
        series:
          anyOf:
          - items: {type: string, maxLength: 200, minLength: 1}
            type: array
            maxItems: 10000
            minItems: 1
          - {type: 'null'}
          title: Series
          description: Those to fit; all if absent.
      additionalProperties: false
      type: object
      title: ModelComparisonRequest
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
        as_of:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: As Of
          description: Use nothing of the history after this date.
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
            maxItems: 10000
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
            gaps: fill
            method: copula
            margins: {anchoring: true, damping: true, distribution: evt, mean: shrunk, pegs: true, pooling: true,
              seasons: true, shared_news: true, tempering: true, volatility: gjr}
            copula: {dcc_weights: anchored, dynamics: dcc, family: empirical, hedges: reverting_spreads, lead_lag: weighted_variance_ratios,
              leverage: common_factor, shrinkage: cross_validated_momentum, survival: false}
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
        filled:
          anyOf:
          - {$ref: '#/components/schemas/FilledData'}
          - {type: 'null'}
        id: {type: string, title: Id}
        cached: {type: boolean, title: Cached}
      type: object
      required: [as_of, model, series, days, fitted_days, margins, copula, parameters, log_likelihood, aic, bic,
        diagnostics, warnings, id, cached]
      title: ModelResponse
    ModelSpec:
      properties:
        window:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 100.0}
          - {type: 'null'}
          title: Window
          description: The latest daily changes used; all if absent.
        gaps:
          anyOf:
          - type: string
            enum: [fill, drop]
          - {type: 'null'}
          title: Gaps
          description: '`fill` keeps every series'' own days and completes the rest; `drop` joins the series on
            their common days. If absent it is `fill`, except that a model which names a method, margins or a copula
            keeps `drop` while that loses at most a tenth of its window.'
        proxies:
          anyOf:
          - additionalProperties: {type: string, maxLength: 200, minLength: 1}
            propertyNames: {maxLength: 200, minLength: 1}
            type: object
            maxProperties: 10000
          - {type: 'null'}
          title: Proxies
          description: For a series, the one to fill it from in place of the common factors.
        ignore:
          anyOf:
          - items: {$ref: '#/components/schemas/IgnoredChange'}
            type: array
            maxItems: 50000
          - {type: 'null'}
          title: Ignore
          description: Changes to treat as missing, such as a split.
        method:
          type: string
          enum: [copula, historical, filtered_historical, riskmetrics, riskmetrics_multivariate, delta_normal, delta_gamma,
            portfolio_garch, dcc_garch, bekk]
          title: Method
          description: The catalog describes each.
          default: copula
        margins: {$ref: '#/components/schemas/MarginSpec', description: 'For ''copula'', ''filtered_historical'',
            ''portfolio_garch'', ''dcc_garch'': each series'' model; the method''s own if absent.'}
        copula: {$ref: '#/components/schemas/CopulaSpec', description: 'For ''copula'': the default model''s if
            absent.'}
        estimation:
          type: string
          enum: [ifm, cml, inverse_tau, full_ml]
          title: Estimation
          description: 'For ''copula'': how it is fitted; `ifm` if absent.'
        decay: {type: number, maximum: 1.0e+18, exclusiveMaximum: 1.0, minimum: 0.5, title: Decay, description: 'For
            ''riskmetrics'', ''riskmetrics_multivariate'': the weight of yesterday''s variance; 0.94 if absent.'}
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
        series:
          items: {type: string}
          type: array
          title: Series
          default: []
        severity:
          type: string
          enum: [info, warning]
          title: Severity
          default: warning
      type: object
      required: [code, message]
      title: Notice
      description: 'Something that was repaired, dropped, bounded or fallen back on.


        `series` are those that it concerns. `severity` is `warning` if a figure may be materially wrong.'
    Numeraire:
      properties:
        series:
          items: {type: string, maxLength: 200, minLength: 1}
          type: array
          maxItems: 10000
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
        type: {type: string, const: option, title: Type}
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
        asset: {type: string, maxLength: 200, minLength: 1, title: Asset, description: 'The series of the underlying''s
            price, in the position''s currency.'}
        underlying:
          type: string
          enum: [stock, currency, future]
          title: Underlying
          description: What that series is.
          default: stock
        right:
          type: string
          enum: [call, put]
          title: Right
          description: To buy or to sell the underlying.
        strike: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Strike, description: In the unit of the
            series.}
        expiry:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Expiry
          description: Years from today, or a date.
        quantity: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Quantity, description: 'Units of the
            underlying: contracts times their size. Negative if sold.'}
        price:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: 0.0}
          - {type: 'null'}
          title: Price
          description: Today's market price for one unit, from which the volatility is implied.
        volatility: {$ref: '#/components/schemas/Volatility', description: 'Of the underlying. With a `price`, see
            `OptionAtPrice`.'}
        exercise:
          type: string
          enum: [european, american]
          title: Exercise
          description: At expiry only, or on any day.
          default: european
        settlement:
          type: string
          enum: [cash, physical]
          title: Settlement
          description: If `physical`, an expiry inside the horizon delivers the underlying.
          default: cash
        rate:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Rate
          description: The interest rate, continuously compounded.
        curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Curve
          description: 'Instead of `rate`: a curve, and so a risk factor.'
        dividend_yield:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Dividend Yield
          description: Of a stock, continuously compounded; 0 if absent.
        foreign_rate:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Foreign Rate
          description: What the underlying currency earns, likewise.
      additionalProperties: false
      type: object
      required: [type, asset, right, strike, expiry, quantity, volatility]
      title: Option
      description: 'A European or American option: Black-Scholes on a stock or a currency, Black-76 on a future.'
    OptionAtPrice:
      properties:
        type: {type: string, const: option, title: Type}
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
        asset: {type: string, maxLength: 200, minLength: 1, title: Asset, description: 'The series of the underlying''s
            price, in the position''s currency.'}
        underlying:
          type: string
          enum: [stock, currency, future]
          title: Underlying
          description: What that series is.
          default: stock
        right:
          type: string
          enum: [call, put]
          title: Right
          description: To buy or to sell the underlying.
        strike: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Strike, description: In the unit of the
            series.}
        expiry:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Expiry
          description: Years from today, or a date.
        quantity: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Quantity, description: 'Units of the
            underlying: contracts times their size. Negative if sold.'}
        price: {type: number, maximum: 1.0e+18, minimum: 0.0, title: Price, description: Today's market price for
            one unit of the underlying.}
        volatility: {$ref: '#/components/schemas/ImpliedVolatility', description: 'Its model, and a series that
            moves it.'}
        exercise:
          type: string
          enum: [european, american]
          title: Exercise
          description: At expiry only, or on any day.
          default: european
        settlement:
          type: string
          enum: [cash, physical]
          title: Settlement
          description: If `physical`, an expiry inside the horizon delivers the underlying.
          default: cash
        rate:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Rate
          description: The interest rate, continuously compounded.
        curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Curve
          description: 'Instead of `rate`: a curve, and so a risk factor.'
        dividend_yield:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Dividend Yield
          description: Of a stock, continuously compounded; 0 if absent.
        foreign_rate:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Foreign Rate
          description: What the underlying currency earns, likewise.
      additionalProperties: false
      type: object
      required: [type, asset, right, strike, expiry, quantity, price]
      title: OptionAtPrice
      description: An option whose market price implies its volatility, so that `volatility` may be left out.
    PartRisk:
      properties:
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Name
        positions: {type: integer, title: Positions}
        value: {type: number, title: Value}
        exposure: {type: number, title: Exposure}
        risk:
          items: {$ref: '#/components/schemas/Contribution'}
          type: array
          title: Risk
      type: object
      required: [name, positions, value, exposure, risk]
      title: PartRisk
      description: One position, or all that share a tag's value. Those without the tag have a null `name`.
    PastDay:
      properties:
        date: {type: string, title: Date}
        pnl: {type: number, title: Pnl}
        actual_pnl:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Actual Pnl
        forecast_var: {type: number, title: Forecast Var}
        exceeded: {type: boolean, title: Exceeded}
      type: object
      required: [date, pnl, actual_pnl, forecast_var, exceeded]
      title: PastDay
    PastPeriod:
      properties:
        start:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Start
        end:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: End
        days: {type: integer, title: Days}
      type: object
      required: [start, end, days]
      title: PastPeriod
      description: 'The daily changes used: the dates of the first and the last, and their count.'
    Paths:
      properties:
        columns:
          items: {type: string}
          type: array
          title: Columns
        rows:
          items:
            items: {type: number}
            type: array
          type: array
          title: Rows
      type: object
      required: [columns, rows]
      title: Paths
      description: 'Equally likely outcomes: a row for each path, with a value for each of `columns`.'
    Period:
      properties:
        start:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: Start
          description: The date of the first change that counts.
        end:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: End
          description: The date of the last; the same as `start` for one day.
        worst_days:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 1.0}
          - {type: 'null'}
          title: Worst Days
          description: 'In place of dates: find the worst period this long.'
      additionalProperties: false
      type: object
      title: Period
      description: 'Some consecutive daily changes of the history: by their dates, or the worst for today''s portfolio.'
    PnlHistogram:
      properties:
        edges:
          items: {type: number}
          type: array
          title: Edges
        probabilities:
          items: {type: number}
          type: array
          title: Probabilities
        below: {type: number, title: Below}
        above: {type: number, title: Above}
      type: object
      required: [edges, probabilities, below, above]
      title: PnlHistogram
      description: '`below` and `above` are the probabilities beyond the first and the last edge.'
    PnlRequest:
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
        as_of:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: As Of
          description: Use nothing of the history after this date.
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
        horizon_days: {type: integer, maximum: 250.0, minimum: 1.0, title: Horizon Days, default: 1}
        simulation:
          $ref: '#/components/schemas/SimulationSpec'
          default: {paths: 65536, seed: 0, sampler: sobol}
        portfolio: {$ref: '#/components/schemas/Portfolio'}
        by_position: {type: boolean, title: By Position, description: Add a column for each position., default: false}
      additionalProperties: false
      type: object
      required: [portfolio]
      title: PnlRequest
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
          description: Series that link other currencies to the reporting one, directly or in a chain.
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
            - {$ref: '#/components/schemas/SavingsAccount'}
            - {$ref: '#/components/schemas/ZeroCouponBond'}
            - {$ref: '#/components/schemas/FixedCouponBond'}
            - {$ref: '#/components/schemas/ForwardRateAgreement'}
            - {$ref: '#/components/schemas/Swap'}
            - {$ref: '#/components/schemas/Cap'}
            - {$ref: '#/components/schemas/Floor'}
            - {$ref: '#/components/schemas/Swaption'}
            - {$ref: '#/components/schemas/Option'}
            - {$ref: '#/components/schemas/Future'}
            - {$ref: '#/components/schemas/FloatingRateNote'}
            - {$ref: '#/components/schemas/FxForward'}
            - {$ref: '#/components/schemas/CrossCurrencySwap'}
            - {$ref: '#/components/schemas/OptionAtPrice'}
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
    PortfolioReading:
      properties:
        portfolio: {$ref: '#/components/schemas/Portfolio'}
        file: {$ref: '#/components/schemas/PositionsAccount'}
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
      type: object
      required: [portfolio, file, warnings]
      title: PortfolioReading
    PositionContribution:
      properties:
        name: {type: string, title: Name}
        tags:
          additionalProperties: {type: string}
          type: object
          title: Tags
        value: {type: number, title: Value}
        component_var: {type: number, title: Component Var}
        component_es: {type: number, title: Component Es}
      type: object
      required: [name, tags, value, component_var, component_es]
      title: PositionContribution
      description: The components of all positions add up to the book's VaR and ES.
    PositionPnl:
      properties:
        name: {type: string, title: Name}
        pnl: {type: number, title: Pnl}
      type: object
      required: [name, pnl]
      title: PositionPnl
    PositionsAccount:
      properties:
        file:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: File
          description: The file's name, if it came with one.
        format:
          type: string
          enum: [text, excel, parquet, frame]
          title: Format
        encoding:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Encoding
        separator:
          anyOf:
          - type: string
            enum: [comma, semicolon, tab, pipe, space]
          - {type: 'null'}
          title: Separator
        sheet:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Sheet
        header_rows:
          items: {type: integer}
          type: array
          title: Header Rows
          description: The lines that gave the names, from 1.
          default: []
        first_row:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: First Row
          description: The first line of values.
        last_row:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Last Row
          description: The last line of values.
        decimal:
          anyOf:
          - type: string
            enum: [point, comma]
          - {type: 'null'}
          title: Decimal
        ignored_columns:
          items: {type: string}
          type: array
          title: Ignored Columns
          default: []
        columns:
          additionalProperties: {type: string}
          type: object
          title: Columns
          description: By header, the field that it filled, such as `tags.desk`.
      additionalProperties: false
      type: object
      required: [format, columns]
      title: PositionsAccount
      description: How a table of positions was read.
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
    Proposal:
      properties:
        trades:
          items:
            anyOf:
            - {$ref: '#/components/schemas/LinearPosition'}
            - {$ref: '#/components/schemas/Cash'}
            - {$ref: '#/components/schemas/SavingsAccount'}
            - {$ref: '#/components/schemas/ZeroCouponBond'}
            - {$ref: '#/components/schemas/FixedCouponBond'}
            - {$ref: '#/components/schemas/ForwardRateAgreement'}
            - {$ref: '#/components/schemas/Swap'}
            - {$ref: '#/components/schemas/Cap'}
            - {$ref: '#/components/schemas/Floor'}
            - {$ref: '#/components/schemas/Swaption'}
            - {$ref: '#/components/schemas/Option'}
            - {$ref: '#/components/schemas/Future'}
            - {$ref: '#/components/schemas/FloatingRateNote'}
            - {$ref: '#/components/schemas/FxForward'}
            - {$ref: '#/components/schemas/CrossCurrencySwap'}
            - {$ref: '#/components/schemas/OptionAtPrice'}
          type: array
          maxItems: 1000
          minItems: 1
          title: Trades
          description: Positions to add, judged together. A sale has a negative size.
        largest_size: {type: boolean, title: Largest Size, description: Also find the largest multiple of them that
            would pass., default: false}
      additionalProperties: false
      type: object
      required: [trades]
      title: Proposal
    PruneRequest:
      properties:
        through: {type: integer, maximum: 9007199254740992.0, minimum: 1.0, title: Through}
        digest: {type: string, pattern: '^[0-9a-f]{64}$', title: Digest, description: The SHA-256 of the export's
            `log.jsonl`.}
      additionalProperties: false
      type: object
      required: [through, digest]
      title: PruneRequest
      description: From the manifest of an export that began with the log's oldest entry.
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
      description: The ordered residuals, thinned in the middle, against the quantiles of the fitted distribution.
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
    RankedCopula:
      properties:
        name: {type: string, title: Name}
        copula: {$ref: '#/components/schemas/CopulaSpec'}
        ranks:
          additionalProperties:
            anyOf:
            - {type: integer}
            - {type: 'null'}
          type: object
          title: Ranks
        parameters: {additionalProperties: true, type: object, title: Parameters}
        structure:
          anyOf:
          - {additionalProperties: true, type: object}
          - {type: 'null'}
          title: Structure
        parameter_count: {type: integer, title: Parameter Count}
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
        tail_distance:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Tail Distance
        tail_distances:
          items: {$ref: '#/components/schemas/TailDistance'}
          type: array
          title: Tail Distances
        goodness_of_fit:
          anyOf:
          - {$ref: '#/components/schemas/GoodnessOfFit'}
          - {type: 'null'}
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
      type: object
      required: [name, copula, ranks, parameters, structure, parameter_count, log_likelihood, aic, bic, tail_distance,
        tail_distances, goodness_of_fit, warnings]
      title: RankedCopula
    Readiness:
      properties:
        status:
          type: string
          enum: [ready, degraded]
          title: Status
        store: {type: string, title: Store}
        workers: {type: integer, title: Workers}
        store_room:
          anyOf:
          - type: string
            enum: [nearly_full, full]
          - {type: 'null'}
          title: Store Room
          description: Present from 60% of the store's capacity. Histories and new jobs are refused from 75%; when
            it is `full`, so are checks and trades.
      type: object
      required: [status, store, workers]
      title: Readiness
      description: '`degraded` means that the store is down, or short of room. Stateless requests are still served.'
    ReplayPath:
      properties:
        dates:
          anyOf:
          - items: {type: string}
            type: array
          - {type: 'null'}
          title: Dates
        pnl:
          items: {type: number}
          type: array
          title: Pnl
      type: object
      required: [dates, pnl]
      title: ReplayPath
      description: The P&L so far, after each day of a replay.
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
        as_of:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: As Of
          description: Use nothing of the history after this date.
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
        explain:
          anyOf:
          - {$ref: '#/components/schemas/ExplainSpec'}
          - {type: 'null'}
          description: Contributions, a histogram and the worst scenarios; `{}` asks for all.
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
        simulation:
          anyOf:
          - {$ref: '#/components/schemas/SimulationSpec'}
          - {type: 'null'}
        filled:
          anyOf:
          - {$ref: '#/components/schemas/FilledData'}
          - {type: 'null'}
        market_risk:
          anyOf:
          - {$ref: '#/components/schemas/MarketRisk'}
          - {type: 'null'}
        explanation:
          anyOf:
          - {$ref: '#/components/schemas/Explanation'}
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
        as_of:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: As Of
          description: Use nothing of the history after this date.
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
            maxItems: 10000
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
    RunningBacktest:
      properties:
        confidence: {type: number, title: Confidence}
        verdict: {$ref: '#/components/schemas/Verdict'}
        exceedances: {type: integer, title: Exceedances}
        expected_exceedances: {type: number, title: Expected Exceedances}
        exceedance_ratio: {type: number, title: Exceedance Ratio}
        exceedance_indices:
          items: {type: integer}
          type: array
          title: Exceedance Indices
        tests: {$ref: '#/components/schemas/Battery'}
        d_measure: {$ref: '#/components/schemas/DMeasure'}
        pinball_loss: {type: number, title: Pinball Loss}
        fissler_ziegel_loss:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Fissler Ziegel Loss
        forecasts: {type: integer, title: Forecasts}
        exceedances_250: {type: integer, title: Exceedances 250}
        exceedance_dates:
          items: {type: string}
          type: array
          title: Exceedance Dates
      type: object
      required: [confidence, verdict, exceedances, expected_exceedances, exceedance_ratio, exceedance_indices, tests,
        d_measure, pinball_loss, fissler_ziegel_loss, forecasts, exceedances_250, exceedance_dates]
      title: RunningBacktest
      description: '`exceedance_indices` are places among the `forecasts`, and `exceedance_dates` their days.'
    SavingsAccount:
      properties:
        type: {type: string, const: savings_account, title: Type}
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
        rate:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Rate
          description: Continuously compounded, as a decimal.
        rate_series:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Rate Series
          description: 'Instead of `rate`: a series of the kind `rates`.'
        curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Curve
          description: 'Instead of `rate`: this curve''s first forward.'
      additionalProperties: false
      type: object
      required: [type]
      title: SavingsAccount
      description: Money that earns today's short rate over the horizon, and so has no risk in its own currency.
    Scaling:
      properties:
        volatility: {type: number, maximum: 100.0, minimum: 0.0, title: Volatility, description: 'Multiplies every
            factor''s volatility: 2 doubles it.', default: 1.0}
        volatilities:
          additionalProperties: {type: number, maximum: 100.0, minimum: 0.0}
          propertyNames: {maxLength: 200, minLength: 1}
          type: object
          maxProperties: 10000
          title: Volatilities
          description: Overrides `volatility` for single factors or curves.
          default: {}
        correlation: {type: number, maximum: 100.0, minimum: 0.0, title: Correlation, description: 'Multiplies every
            correlation, whatever its sign.', default: 1.0}
        correlation_toward_one: {type: number, maximum: 1.0, minimum: 0.0, title: Correlation Toward One, description: Then
            moves every correlation this share of the way to +1., default: 0.0}
      additionalProperties: false
      type: object
      title: Scaling
      description: The model's own scenarios, made wider or more alike.
    ScenarioRequest:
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
        as_of:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: As Of
          description: Use nothing of the history after this date.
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
        horizon_days: {type: integer, maximum: 250.0, minimum: 1.0, title: Horizon Days, default: 1}
        simulation:
          $ref: '#/components/schemas/SimulationSpec'
          default: {paths: 65536, seed: 0, sampler: sobol}
        series:
          anyOf:
          - items: {type: string, maxLength: 200, minLength: 1}
            type: array
            maxItems: 10000
            minItems: 1
          - {type: 'null'}
          title: Series
          description: Those to simulate; all if absent.
      additionalProperties: false
      type: object
      title: ScenarioRequest
    Score:
      properties:
        loss:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Loss
        rank:
          anyOf:
          - {type: integer}
          - {type: 'null'}
          title: Rank
        diebold_mariano: {$ref: '#/components/schemas/Significance'}
      type: object
      required: [loss, rank, diebold_mariano]
      title: Score
      description: A mean loss, its rank from 1, and the test that it equals the best model's.
    Sensitivities:
      properties:
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Name
        value: {type: number, title: Value}
        curves:
          additionalProperties: {$ref: '#/components/schemas/CurveSensitivities'}
          type: object
          title: Curves
        series:
          additionalProperties: {$ref: '#/components/schemas/SeriesSensitivities'}
          type: object
          title: Series
        cs01: {type: number, title: Cs01}
        vega: {type: number, title: Vega}
        theta: {type: number, title: Theta}
      type: object
      required: [name, value, curves, series, cs01, vega, theta]
      title: Sensitivities
      description: 'Of one position, of all that share a tag''s value, or of the portfolio.


        `cs01` is for a basis point of spread, `vega` for a point of volatility, and `theta` for a calendar day.'
    SensitivityReport:
      properties:
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
        portfolio_value: {type: number, title: Portfolio Value}
        total: {$ref: '#/components/schemas/Sensitivities'}
        positions:
          items: {$ref: '#/components/schemas/Sensitivities'}
          type: array
          title: Positions
        tags:
          additionalProperties:
            items: {$ref: '#/components/schemas/Sensitivities'}
            type: array
          type: object
          title: Tags
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
      type: object
      required: [as_of, portfolio_value, total, positions, tags, warnings]
      title: SensitivityReport
      description: '`positions` are in the order of the request. Under a tag, those without it have a null `name`.'
    SensitivityRequest:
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
        as_of:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: As Of
          description: Use nothing of the history after this date.
        portfolio: {$ref: '#/components/schemas/Portfolio'}
        tags:
          items: {type: string, maxLength: 200, minLength: 1}
          type: array
          maxItems: 20
          title: Tags
          description: Tags to total by, such as `desk`.
          default: []
      additionalProperties: false
      type: object
      required: [portfolio]
      title: SensitivityRequest
    SeriesQuality:
      properties:
        kind:
          type: string
          enum: [prices, log_returns, simple_returns, rates, absolute_prices]
          title: Kind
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
        values: {type: integer, title: Values}
        missing: {type: integer, title: Missing}
        longest_gap: {type: integer, title: Longest Gap}
        coverage: {type: number, title: Coverage}
        findings:
          items: {$ref: '#/components/schemas/Finding'}
          type: array
          title: Findings
      type: object
      required: [kind, first_date, last_date, values, missing, longest_gap, coverage, findings]
      title: SeriesQuality
      description: '`missing` and `longest_gap` count rows between its first and last values. `coverage` is of all.'
    SeriesSensitivities:
      properties:
        delta: {type: number, title: Delta}
        gamma: {type: number, title: Gamma}
        cash_delta: {type: number, title: Cash Delta}
      type: object
      required: [delta, gamma, cash_delta]
      title: SeriesSensitivities
      description: The first and second derivatives in the series' level. `cash_delta` is `delta` times that level.
    SeriesStatistics:
      properties:
        forecasts: {type: integer, title: Forecasts}
        levels:
          items: {$ref: '#/components/schemas/LevelStatistics'}
          type: array
          title: Levels
        coverage_errors: {$ref: '#/components/schemas/CoverageErrors'}
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
      type: object
      required: [forecasts, levels, coverage_errors, warnings]
      title: SeriesStatistics
    SharedModel:
      properties:
        window:
          anyOf:
          - {type: integer, maximum: 50000.0, minimum: 100.0}
          - {type: 'null'}
          title: Window
          description: The latest daily changes used; all if absent.
        gaps:
          anyOf:
          - type: string
            enum: [fill, drop]
          - {type: 'null'}
          title: Gaps
          description: '`fill` keeps every series'' own days and completes the rest; `drop` joins the series on
            their common days. If absent it is `fill`, except that a model which names a method, margins or a copula
            keeps `drop` while that loses at most a tenth of its window.'
        proxies:
          anyOf:
          - additionalProperties: {type: string, maxLength: 200, minLength: 1}
            propertyNames: {maxLength: 200, minLength: 1}
            type: object
            maxProperties: 10000
          - {type: 'null'}
          title: Proxies
          description: For a series, the one to fill it from in place of the common factors.
        ignore:
          anyOf:
          - items: {$ref: '#/components/schemas/IgnoredChange'}
            type: array
            maxItems: 50000
          - {type: 'null'}
          title: Ignore
          description: Changes to treat as missing, such as a split.
        margins:
          $ref: '#/components/schemas/MarginSpec'
          description: Fitted once.
          default: {shared_news: true, pooling: true, damping: true, tempering: true, pegs: true, anchoring: true,
            seasons: true, mean: shrunk, volatility: gjr, distribution: evt}
        estimation:
          type: string
          enum: [ifm, cml, inverse_tau]
          title: Estimation
          description: How each copula is fitted.
          default: ifm
      additionalProperties: false
      type: object
      title: SharedModel
      description: What all the candidates have in common.
    Shock:
      properties:
        series:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Series
          description: A series, one pillar of a curve, or one forward rate such as `EUR:1Y-2Y`.
        curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Curve
          description: 'A whole curve: every quoted yield moves alike.'
        simple_return:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
          - {type: 'null'}
          title: Simple Return
          description: 'For a price: -0.2 is a fall of 20%.'
        change:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
          - {type: 'null'}
          title: Change
          description: 'For a price: a difference, in the price''s own unit.'
        basis_points:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18}
          - {type: 'null'}
          title: Basis Points
          description: 'For a rate or a curve: 100 takes 3% to 4%.'
      additionalProperties: false
      type: object
      title: Shock
      description: One target and one size. The field that holds the size says its unit.
    Significance:
      properties:
        statistic:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Statistic
        p_value:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: P Value
        reason:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Reason
      type: object
      required: [statistic, p_value]
      title: Significance
      description: A test's outcome. Where a figure is null, `reason` says why.
    SimulationSpec:
      properties:
        paths: {type: integer, maximum: 4194304.0, minimum: 100.0, title: Paths, default: 65536}
        seed: {type: integer, exclusiveMaximum: 9.223372036854776e+18, minimum: 0.0, title: Seed, default: 0}
        sampler:
          type: string
          enum: [sobol, pseudo]
          title: Sampler
          default: sobol
        relative_error:
          anyOf:
          - {type: number, maximum: 1.0e+18, exclusiveMaximum: 1.0, minimum: -1.0e+18, exclusiveMinimum: 0.0}
          - {type: 'null'}
          title: Relative Error
          description: 'For /v1/risk: draw paths until the standard error of every VaR and ES is within this fraction
            of it, such as 0.005. `paths`, if given, is then the most that may be drawn.'
      additionalProperties: false
      type: object
      title: SimulationSpec
    Standing:
      properties:
        portfolio: {type: string, title: Portfolio}
        confidence: {type: number, title: Confidence}
        model: {type: string, title: Model}
        pinball: {$ref: '#/components/schemas/Score'}
        fissler_ziegel: {$ref: '#/components/schemas/Score'}
      type: object
      required: [portfolio, confidence, model, pinball, fissler_ziegel]
      title: Standing
      description: One model on one portfolio at one level. `pinball` scores VaR; `fissler_ziegel` VaR and ES together.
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
    StressOutcome:
      properties:
        name: {type: string, title: Name}
        pnl: {type: number, title: Pnl}
        limit:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Limit
        start:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Start
        end:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: End
      type: object
      required: [name, pnl]
      title: StressOutcome
      description: '`limit` names the limit whose test it is. The others are the worst periods of the model''s window.'
    StressRequest:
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
        as_of:
          anyOf:
          - {type: string, format: date}
          - {type: 'null'}
          title: As Of
          description: Use nothing of the history after this date.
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
        tests:
          items: {$ref: '#/components/schemas/StressTest'}
          type: array
          maxItems: 100
          minItems: 1
          title: Tests
          description: Each is applied by itself.
        by_position: {type: boolean, title: By Position, description: Split each result's `pnl` among the positions.,
          default: false}
      additionalProperties: false
      type: object
      required: [portfolio, tests]
      title: StressRequest
    StressResponse:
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
        results:
          items: {$ref: '#/components/schemas/StressResult'}
          type: array
          title: Results
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        filled:
          anyOf:
          - {$ref: '#/components/schemas/FilledData'}
          - {type: 'null'}
        model_id: {type: string, title: Model Id}
        cached: {type: boolean, title: Cached}
      type: object
      required: [as_of, model, horizon_days, portfolio_value, risk, results, warnings, model_id, cached]
      title: StressResponse
      description: '`risk` is without any stress. `results` are in the order of the request''s `tests`.'
    StressResult:
      properties:
        name:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Name
        kind:
          type: string
          enum: [shocks, conditional_shocks, replay, scale, stressed_window]
          title: Kind
        pnl:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Pnl
        risk:
          anyOf:
          - items: {$ref: '#/components/schemas/RiskFigure'}
            type: array
          - {type: 'null'}
          title: Risk
        simple_returns:
          anyOf:
          - additionalProperties: {type: number}
            type: object
          - {type: 'null'}
          title: Simple Returns
        changes:
          anyOf:
          - additionalProperties: {type: number}
            type: object
          - {type: 'null'}
          title: Changes
        positions:
          anyOf:
          - items: {$ref: '#/components/schemas/PositionPnl'}
            type: array
          - {type: 'null'}
          title: Positions
        period:
          anyOf:
          - {$ref: '#/components/schemas/PastPeriod'}
          - {type: 'null'}
        path:
          anyOf:
          - {$ref: '#/components/schemas/ReplayPath'}
          - {type: 'null'}
        mean_correlation:
          anyOf:
          - {$ref: '#/components/schemas/MeanCorrelation'}
          - {type: 'null'}
        model:
          anyOf:
          - {$ref: '#/components/schemas/ModelSpec'}
          - {type: 'null'}
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
          default: []
      type: object
      required: [name, kind]
      title: StressResult
      description: '`pnl` is negative for a loss. For conditional shocks, it and the moves are means over the paths.


        Prices move by `simple_returns`; rates, as decimals, and absolute prices by `changes`.'
    StressTest:
      properties:
        name:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Name
          description: Repeated in the result.
        shocks:
          anyOf:
          - items: {$ref: '#/components/schemas/Shock'}
            type: array
            maxItems: 10000
            minItems: 1
          - {type: 'null'}
          title: Shocks
          description: These factors move at once, and the others stay.
        conditional_shocks:
          anyOf:
          - items: {$ref: '#/components/schemas/Shock'}
            type: array
            maxItems: 10000
            minItems: 1
          - {type: 'null'}
          title: Conditional Shocks
          description: These factors move over the horizon, and the copula draws the others given them.
        replay:
          anyOf:
          - {$ref: '#/components/schemas/Period'}
          - {type: 'null'}
          description: A past period's moves, at once, on today's market.
        scale:
          anyOf:
          - {$ref: '#/components/schemas/Scaling'}
          - {type: 'null'}
          description: VaR and ES with scaled volatility or correlation.
        stressed_window:
          anyOf:
          - {$ref: '#/components/schemas/Period'}
          - {type: 'null'}
          description: VaR and ES of the model fitted to a past period.
      additionalProperties: false
      type: object
      title: StressTest
      description: A name, and exactly one of the other fields.
    Swap:
      properties:
        type: {type: string, const: swap, title: Type}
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
        maturity:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Maturity
          description: A date, or years or a tenor such as `5Y` from today. After a `start` that is a date or a
            spot lag such as `2D`, a tenor counts from there.
        calendar:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Calendar
          description: 'Holidays, by QuantLib''s names: `TARGET`, `UnitedStates/SOFR`. Join several by `+`.'
        roll:
          anyOf:
          - type: string
            enum: [unadjusted, following, modified_following, preceding, modified_preceding]
          - {type: 'null'}
          title: Roll
          description: Where a period's date goes if the market is closed on it.
        payment_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Payment Days
          description: Business days from the end of a period to its payment.
        end_of_month:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: End Of Month
          description: If `maturity` ends a month, every period ends on the last day of one.
        curve: {type: string, maxLength: 200, minLength: 1, title: Curve, description: 'A curve of the history.
            It projects floating rates, and discounts unless another does.'}
        discount_curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Discount Curve
          description: Discounts the payments; `curve` if absent.
        notional: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Notional, description: Negative if
            short.}
        start:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Start
          description: A date, or years or a tenor from today, negative if past.
          default: 0.0
        fixing_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Fixing Days
          description: Business days by which a rate fixes before its period begins.
        fixing:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Fixing
          description: 'With a maturity in years: the running period''s rate, or its compounded rate so far.'
        fixings:
          additionalProperties: {type: number, maximum: 1.0, minimum: -1.0}
          propertyNames: {format: date}
          type: object
          maxProperties: 1200
          title: Fixings
          description: 'With a dated start: rates by their fixing day, or by the first day of their period. A compounded
            rate has one for each business day.'
        floating:
          type: string
          enum: [advance, compounded]
          title: Floating
          description: '`advance` fixes as a period begins; `compounded` is for SOFR, €STR and SONIA.'
          default: advance
        margin:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Margin
          description: Paid on top of the floating rate, as a decimal.
        fixed_rate: {type: number, maximum: 1.0, minimum: -1.0, title: Fixed Rate, description: As a decimal.}
        side:
          type: string
          enum: [payer, receiver]
          title: Side
          description: Of the fixed rate.
        day_count:
          type: string
          enum: [act/365, act/360, 30/360]
          title: Day Count
          description: How interest accrues.
          default: act/365
        frequency:
          type: integer
          enum: [1, 2, 3, 4, 6, 12]
          title: Frequency
          description: Payments a year.
          default: 4
        floating_frequency:
          anyOf:
          - type: integer
            enum: [1, 2, 3, 4, 6, 12]
          - {type: 'null'}
          title: Floating Frequency
          description: If it differs from the fixed leg's.
        floating_day_count:
          anyOf:
          - type: string
            enum: [act/365, act/360, 30/360]
          - {type: 'null'}
          title: Floating Day Count
          description: If it differs from the fixed leg's.
      additionalProperties: false
      type: object
      required: [type, maturity, curve, notional, fixed_rate, side]
      title: Swap
      description: An interest rate swap.
    SwapLeg:
      properties:
        currency: {type: string, maxLength: 200, minLength: 1, title: Currency, description: 'The reporting currency,
            or one that `exchange_rates` link to it.'}
        curve: {type: string, maxLength: 200, minLength: 1, title: Curve, description: A curve of that currency.}
        notional: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, exclusiveMinimum: 0.0, title: Notional, description: In
            that currency.}
        discount_curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Discount Curve
          description: Discounts the payments; `curve` if absent.
        fixed_rate:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Fixed Rate
          description: As a decimal. The leg floats if it is absent.
        frequency:
          type: integer
          enum: [1, 2, 3, 4, 6, 12]
          title: Frequency
          description: Payments a year.
          default: 4
        day_count:
          type: string
          enum: [act/365, act/360, 30/360]
          title: Day Count
          description: How interest accrues.
          default: act/365
        floating:
          type: string
          enum: [advance, compounded]
          title: Floating
          description: '`advance` fixes as a period begins; `compounded` is for SOFR, €STR and SONIA.'
          default: advance
        margin:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Margin
          description: Paid on top of the floating rate, as a decimal.
        fixing_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Fixing Days
          description: Business days by which a rate fixes before its period begins.
        fixing:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Fixing
          description: 'With a maturity in years: the running period''s rate, or its compounded rate so far.'
        fixings:
          additionalProperties: {type: number, maximum: 1.0, minimum: -1.0}
          propertyNames: {format: date}
          type: object
          maxProperties: 1200
          title: Fixings
          description: 'With a dated start: rates by their fixing day, or by the first day of their period. A compounded
            rate has one for each business day.'
      additionalProperties: false
      type: object
      required: [currency, curve, notional]
      title: SwapLeg
      description: 'Interest on `notional`: at `fixed_rate`, or without one at the floating rate of `curve`.'
    Swaption:
      properties:
        type: {type: string, const: swaption, title: Type}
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
        maturity:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Maturity
          description: 'When the swap would end: a date, or years or a tenor from today, not from expiry. After
            an expiry that is a date, a tenor counts from there.'
        calendar:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Calendar
          description: 'Holidays, by QuantLib''s names: `TARGET`, `UnitedStates/SOFR`. Join several by `+`.'
        roll:
          anyOf:
          - type: string
            enum: [unadjusted, following, modified_following, preceding, modified_preceding]
          - {type: 'null'}
          title: Roll
          description: Where a period's date goes if the market is closed on it.
        payment_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Payment Days
          description: Business days from the end of a period to its payment.
        end_of_month:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: End Of Month
          description: If `maturity` ends a month, every period ends on the last day of one.
        curve: {type: string, maxLength: 200, minLength: 1, title: Curve, description: 'A curve of the history.
            It projects floating rates, and discounts unless another does.'}
        discount_curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Discount Curve
          description: Discounts the payments; `curve` if absent.
        notional: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Notional, description: Negative if
            short.}
        strike: {type: number, maximum: 1.0, minimum: -1.0, title: Strike, description: As a decimal.}
        frequency:
          type: integer
          enum: [1, 2, 3, 4, 6, 12]
          title: Frequency
          description: Periods a year.
          default: 4
        day_count:
          type: string
          enum: [act/365, act/360, 30/360]
          title: Day Count
          description: How interest accrues.
          default: act/365
        volatility: {$ref: '#/components/schemas/Volatility', description: Of the forward rate.}
        expiry:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Expiry
          description: 'The day of exercise: a date, or years or a tenor from today.'
        side:
          type: string
          enum: [payer, receiver]
          title: Side
          description: Of the fixed rate, for the option's holder.
        fixing_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Fixing Days
          description: Business days from expiry to the swap's start.
        floating:
          type: string
          enum: [advance, compounded]
          title: Floating
          description: Of the swap. Until expiry, both kinds have the same forward rate.
          default: advance
        floating_frequency:
          anyOf:
          - type: integer
            enum: [1, 2, 3, 4, 6, 12]
          - {type: 'null'}
          title: Floating Frequency
          description: If it differs from the fixed leg's.
        floating_day_count:
          anyOf:
          - type: string
            enum: [act/365, act/360, 30/360]
          - {type: 'null'}
          title: Floating Day Count
          description: If it differs from the fixed leg's.
        settlement:
          type: string
          enum: [cash, physical]
          title: Settlement
          description: On exercise the holder receives the swap's value, or the swap itself.
          default: cash
      additionalProperties: false
      type: object
      required: [type, maturity, curve, notional, strike, volatility, expiry, side]
      title: Swaption
      description: A European option on the swap from `expiry` to `maturity`.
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
    TailDistance:
      properties:
        share: {type: number, title: Share}
        distance: {type: number, title: Distance}
      type: object
      required: [share, distance]
      title: TailDistance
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
    TradeDecision:
      properties:
        decision:
          type: string
          enum: [accept, warn, reject]
          title: Decision
        reasons:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Reasons
        within_monte_carlo_error: {type: boolean, title: Within Monte Carlo Error}
        limits:
          items: {$ref: '#/components/schemas/LimitEffect'}
          type: array
          title: Limits
        largest_size:
          anyOf:
          - {$ref: '#/components/schemas/LargestSize'}
          - {type: 'null'}
        as_of:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: As Of
        warnings:
          items: {$ref: '#/components/schemas/Notice'}
          type: array
          title: Warnings
        filled:
          anyOf:
          - {$ref: '#/components/schemas/FilledData'}
          - {type: 'null'}
        id: {type: string, title: Id}
        time: {type: string, format: date-time, title: Time}
        caller: {type: string, title: Caller}
        request_id:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Request Id
        revision: {type: integer, title: Revision}
        model_id: {type: string, title: Model Id}
        trades:
          items:
            anyOf:
            - {$ref: '#/components/schemas/LinearPosition'}
            - {$ref: '#/components/schemas/Cash'}
            - {$ref: '#/components/schemas/SavingsAccount'}
            - {$ref: '#/components/schemas/ZeroCouponBond'}
            - {$ref: '#/components/schemas/FixedCouponBond'}
            - {$ref: '#/components/schemas/ForwardRateAgreement'}
            - {$ref: '#/components/schemas/Swap'}
            - {$ref: '#/components/schemas/Cap'}
            - {$ref: '#/components/schemas/Floor'}
            - {$ref: '#/components/schemas/Swaption'}
            - {$ref: '#/components/schemas/Option'}
            - {$ref: '#/components/schemas/Future'}
            - {$ref: '#/components/schemas/FloatingRateNote'}
            - {$ref: '#/components/schemas/FxForward'}
            - {$ref: '#/components/schemas/CrossCurrencySwap'}
            - {$ref: '#/components/schemas/OptionAtPrice'}
          type: array
          title: Trades
        kind: {type: string, const: trade, title: Kind, default: trade}
        booked: {type: boolean, title: Booked}
        forced: {type: boolean, title: Forced}
        booked_trades:
          items:
            anyOf:
            - {$ref: '#/components/schemas/LinearPosition'}
            - {$ref: '#/components/schemas/Cash'}
            - {$ref: '#/components/schemas/SavingsAccount'}
            - {$ref: '#/components/schemas/ZeroCouponBond'}
            - {$ref: '#/components/schemas/FixedCouponBond'}
            - {$ref: '#/components/schemas/ForwardRateAgreement'}
            - {$ref: '#/components/schemas/Swap'}
            - {$ref: '#/components/schemas/Cap'}
            - {$ref: '#/components/schemas/Floor'}
            - {$ref: '#/components/schemas/Swaption'}
            - {$ref: '#/components/schemas/Option'}
            - {$ref: '#/components/schemas/Future'}
            - {$ref: '#/components/schemas/FloatingRateNote'}
            - {$ref: '#/components/schemas/FxForward'}
            - {$ref: '#/components/schemas/CrossCurrencySwap'}
            - {$ref: '#/components/schemas/OptionAtPrice'}
          type: array
          title: Booked Trades
        idempotency_key:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Idempotency Key
      type: object
      required: [decision, reasons, within_monte_carlo_error, limits, largest_size, as_of, warnings, id, time, caller,
        request_id, revision, model_id, trades, booked, forced, booked_trades, idempotency_key]
      title: TradeDecision
      description: '`revision` is that of the book which the trades were checked against; booking them makes the
        next.


        `booked_trades` are the trades as the book holds them, in units. `forced` marks a recorded fill.'
    TradeRequest:
      properties:
        trades:
          items:
            anyOf:
            - {$ref: '#/components/schemas/LinearPosition'}
            - {$ref: '#/components/schemas/Cash'}
            - {$ref: '#/components/schemas/SavingsAccount'}
            - {$ref: '#/components/schemas/ZeroCouponBond'}
            - {$ref: '#/components/schemas/FixedCouponBond'}
            - {$ref: '#/components/schemas/ForwardRateAgreement'}
            - {$ref: '#/components/schemas/Swap'}
            - {$ref: '#/components/schemas/Cap'}
            - {$ref: '#/components/schemas/Floor'}
            - {$ref: '#/components/schemas/Swaption'}
            - {$ref: '#/components/schemas/Option'}
            - {$ref: '#/components/schemas/Future'}
            - {$ref: '#/components/schemas/FloatingRateNote'}
            - {$ref: '#/components/schemas/FxForward'}
            - {$ref: '#/components/schemas/CrossCurrencySwap'}
            - {$ref: '#/components/schemas/OptionAtPrice'}
          type: array
          maxItems: 1000
          minItems: 1
          title: Trades
          description: Positions to add, judged together. A sale has a negative size.
        largest_size: {type: boolean, title: Largest Size, description: Also find the largest multiple of them that
            would pass., default: false}
        force: {type: boolean, title: Force, description: 'For a fill that has happened: book it whatever the decision.',
          default: false}
      additionalProperties: false
      type: object
      required: [trades]
      title: TradeRequest
    TrafficLight:
      properties:
        zone:
          anyOf:
          - type: string
            enum: [green, yellow, red]
          - {type: 'null'}
          title: Zone
        days: {type: integer, title: Days}
        exceedances: {type: integer, title: Exceedances}
        cumulative_probability:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Cumulative Probability
        multiplier:
          anyOf:
          - {type: number}
          - {type: 'null'}
          title: Multiplier
        reason:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Reason
      type: object
      required: [zone, days, exceedances, cumulative_probability, multiplier]
      title: TrafficLight
      description: The Basel zone of the last `days` forecasts. Where a figure is null, `reason` says why.
    VarChange:
      properties:
        total: {type: number, title: Total}
        trades: {type: number, title: Trades}
        market: {type: number, title: Market}
        refit: {type: number, title: Refit}
      type: object
      required: [total, trades, market, refit]
      title: VarChange
      description: 'Since the last close. The parts are taken in this order, and add up to `total`.


        `market` is the day''s prices and volatilities, and the positions'' ageing. `refit` is new parameters.'
    Verdict:
      properties:
        outcome:
          type: string
          enum: [pass, warn, fail, inconclusive]
          title: Outcome
        reason: {type: string, title: Reason}
      type: object
      required: [outcome, reason]
      title: Verdict
    Volatility:
      properties:
        model:
          type: string
          enum: [black, shifted_black, normal]
          title: Model
          description: '`black` is lognormal. A `normal` volatility is in the unit of the rate or the price.'
        shift:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: 0.0}
          - {type: 'null'}
          title: Shift
          description: 'For `shifted_black`: added to forward and strike.'
        value:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: 0.0}
          - {type: 'null'}
          title: Value
          description: As a decimal. Fixed in every scenario, unless `moves_with`.
        series:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Series
          description: A series of implied volatility, and so a risk factor.
        series_unit:
          type: string
          enum: [decimal, percent, basis_points]
          title: Series Unit
          description: Of that series, after the history's `unit`, which leaves prices alone.
          default: decimal
        historical_days:
          anyOf:
          - {type: integer, maximum: 2500.0, minimum: 20.0}
          - {type: 'null'}
          title: Historical Days
          description: Estimate it from this many of the latest daily changes.
        moves_with:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Moves With
          description: A series such as VIX. This volatility changes in the same proportion as it does.
        moves_from:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18, exclusiveMinimum: 0.0}
          - {type: 'null'}
          title: Moves From
          description: The level of `moves_with` at which `value` held; today's if absent.
      additionalProperties: false
      type: object
      required: [model]
      title: Volatility
      description: Yearly, from one of `value`, `series` and `historical_days`.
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
        residuals:
          items: {type: number}
          type: array
          title: Residuals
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
    WeightBounds:
      properties:
        min_weight:
          anyOf:
          - {type: number, maximum: 1000.0, minimum: -1000.0}
          - {type: 'null'}
          title: Min Weight
          description: 'A fraction of wealth: 0.1 is 10%.'
        max_weight:
          anyOf:
          - {type: number, maximum: 1000.0, minimum: -1000.0}
          - {type: 'null'}
          title: Max Weight
          description: 'A fraction of wealth: 0.1 is 10%.'
      additionalProperties: false
      type: object
      title: WeightBounds
    WorstScenario:
      properties:
        pnl: {type: number, title: Pnl}
        start:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: Start
        end:
          anyOf:
          - {type: string}
          - {type: 'null'}
          title: End
        simple_returns:
          additionalProperties: {type: number}
          type: object
          title: Simple Returns
        changes:
          additionalProperties: {type: number}
          type: object
          title: Changes
        largest_positions:
          items: {$ref: '#/components/schemas/Contributor'}
          type: array
          title: Largest Positions
          default: []
        largest_factors:
          items: {$ref: '#/components/schemas/Contributor'}
          type: array
          title: Largest Factors
          default: []
      type: object
      required: [pnl, start, end, simple_returns, changes]
      title: WorstScenario
      description: 'Prices move by `simple_returns`; rates, as decimals, and absolute prices by `changes`.


        `start` and `end` are the first and last day replayed, for a method that replays dated days.

        `largest_positions` and `largest_factors` are those that lose the most in it, worst first.'
    ZeroCouponBond:
      properties:
        type: {type: string, const: zero_coupon_bond, title: Type}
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
        maturity:
          anyOf:
          - {type: number, maximum: 100.0, minimum: -100.0}
          - {type: string, format: date}
          - {type: string, pattern: '^-?([0-9]{1,3}[Yy]([0-9]{1,2}[Mm])?|[0-9]{1,4}[MmWwDd])$'}
          title: Maturity
          description: A date, or years or a tenor such as `5Y` from today. After a `start` that is a date or a
            spot lag such as `2D`, a tenor counts from there.
        calendar:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Calendar
          description: 'Holidays, by QuantLib''s names: `TARGET`, `UnitedStates/SOFR`. Join several by `+`.'
        roll:
          anyOf:
          - type: string
            enum: [unadjusted, following, modified_following, preceding, modified_preceding]
          - {type: 'null'}
          title: Roll
          description: Where a period's date goes if the market is closed on it.
        payment_days:
          anyOf:
          - {type: integer, maximum: 15.0, minimum: 0.0}
          - {type: 'null'}
          title: Payment Days
          description: Business days from the end of a period to its payment.
        end_of_month:
          anyOf:
          - {type: boolean}
          - {type: 'null'}
          title: End Of Month
          description: If `maturity` ends a month, every period ends on the last day of one.
        curve: {type: string, maxLength: 200, minLength: 1, title: Curve, description: 'A curve of the history.
            It projects floating rates, and discounts unless another does.'}
        discount_curve:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Discount Curve
          description: Discounts the payments; `curve` if absent.
        notional: {type: number, maximum: 1.0e+18, minimum: -1.0e+18, title: Notional, description: Negative if
            short.}
        spread:
          anyOf:
          - {type: number, maximum: 1.0, minimum: -1.0}
          - {type: 'null'}
          title: Spread
          description: Added to the discount curve's continuously compounded zero rates, as a decimal.
        spread_series:
          anyOf:
          - {type: string, maxLength: 200, minLength: 1}
          - {type: 'null'}
          title: Spread Series
          description: A series of spreads, and so a risk factor. Any `spread` comes on top of it.
        price:
          anyOf:
          - {type: number, maximum: 1.0e+18, minimum: -1.0e+18, exclusiveMinimum: 0.0}
          - {type: 'null'}
          title: Price
          description: 'Instead of `spread`: today''s clean price for 100 of notional, which implies it.'
      additionalProperties: false
      type: object
      required: [type, maturity, curve, notional]
      title: ZeroCouponBond
      description: One payment of `notional` at `maturity`.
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
      description: The queue or the store is full, or the store or a worker is down. Wait for `Retry-After`.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
    Problem504:
      description: The time limit passed.
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
