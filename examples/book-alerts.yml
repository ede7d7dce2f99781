# Prometheus alerting rules for stored books. Every replica reports the same values, hence the `max by`.
groups:
  - name: copula-risk-books
    rules:
      - alert: LimitBreached
        expr: max by (book, limit) (copula_risk_limit_utilisation_ratio) > 1.000000001
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.book }} has used {{ $value | humanizePercentage }} of the limit {{ $labels.limit }}"
      - alert: LimitNearlyUsed
        expr: max by (book, limit) (copula_risk_limit_utilisation_ratio) > 0.9 <= 1.000000001
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.book }} has used {{ $value | humanizePercentage }} of the limit {{ $labels.limit }}"
      # Friday's model is four days old when Monday ends, by which time Monday should have been closed.
      - alert: BookNotClosed
        expr: max by (book) (copula_risk_model_age_seconds) > 4 * 86400
        labels: {severity: warning}
        annotations:
          summary: "The model of {{ $labels.book }} is {{ $value | humanizeDuration }} old"
      # Five is the start of Basel's yellow zone, and the count that a UCITS has to report.
      - alert: TooManyExceedances
        expr: max by (book) (copula_risk_var_exceedances) > 4
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.book }} has exceeded its VaR on {{ $value }} of the last 250 days"
