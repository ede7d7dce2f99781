"""The Prometheus metrics of an API process."""

from prometheus_client import Counter, Gauge, Histogram

_SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60, 300)

REQUESTS = Counter("copula_risk_requests", "Requests answered.", ["method", "route", "status"])
REQUEST_SECONDS = Histogram(
    "copula_risk_request_seconds", "Time to answer a request.", ["method", "route"], buckets=_SECONDS
)
ADMITTED = Gauge("copula_risk_admitted", "What is let in and unanswered: requests, or body bytes.", ["gate"])
ADMITTED_REQUESTS = Gauge("copula_risk_admitted_requests", "Requests let in and unanswered.", ["gate"])
ADMITTED_BYTES = Gauge("copula_risk_admitted_bytes", "The bodies of unanswered requests.", ["gate"])
BUSY_WORKERS = Gauge("copula_risk_busy_workers", "Worker processes at work.")
WORKER_REPLACEMENTS = Counter("copula_risk_worker_replacements", "Workers that died or were stopped.")
JOBS_ACCEPTED = Counter("copula_risk_jobs_accepted", "Jobs accepted by this process.")
OPEN_JOBS = Gauge("copula_risk_open_jobs", "Jobs queued or running, in the whole store.")
STORE_UP = Gauge("copula_risk_store_up", "1 if the store answered its latest check.")
STORE_USED_BYTES = Gauge("copula_risk_store_used_bytes", "What the store holds, apart from its cache.")
STORE_CAPACITY_BYTES = Gauge(
    "copula_risk_store_capacity_bytes", "What it can hold; +Inf if nothing bounds it."
)
STORE_NEARLY_FULL = Gauge("copula_risk_store_nearly_full", "1 from 60% of its capacity; jobs stop at 75%.")
STORE_FULL = Gauge("copula_risk_store_full", "1 if even books are about to run out of room.")
DECISIONS = Counter("copula_risk_decisions", "Decisions logged on stored books.", ["kind", "decision"])
SCENARIO_BYTES = Gauge("copula_risk_scenario_bytes", "Memory held for books: their scenarios and P&L.")
