"""What is on offer."""

from dataclasses import replace

from copula_risk.analysis.catalog import Catalog, catalog
from copula_risk_service.core.routing import MAX_INLINE_BODY_BYTES, Router
from copula_risk_service.jobs.ledger import MAX_ATTEMPTS
from copula_risk_service.jobs.service import Service

router = Router("Service")


@router.get("/v1/catalog")
async def get_catalog(service: Service) -> Catalog:
    """The methods, margins, copulas and instruments on offer, the default model, and every size limit."""
    settings, offered = service.settings, catalog()
    own_limits = {
        "max_body_bytes": settings.max_body_bytes,
        "max_check_body_bytes": min(settings.max_body_bytes, MAX_INLINE_BODY_BYTES),
        "max_request_seconds": settings.request_seconds,
        "max_queue": settings.max_queue,
        "max_jobs": settings.max_jobs,
        "max_job_step_seconds": settings.job_step_seconds,
        "max_job_attempts": MAX_ATTEMPTS,
        "job_retention_seconds": settings.job_retention_seconds,
        "model_cache_seconds": settings.cache_seconds,
    }
    return replace(offered, limits={**offered.limits, **own_limits})
