"""Serves the console's files, which need no key: the page asks for one when the API does."""

from importlib.util import find_spec
from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.staticfiles import StaticFiles

_STATIC = Path(__file__).parent / "static"
# Stated here because a system's own table may call a script text/plain, which browsers refuse to run.
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "connect-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # plotly.js writes its own style sheet
    "img-src 'self' data: blob:",  # and saves a chart as an image through these
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",  # so that an upgrade never mixes old modules with new
}


def console_routes() -> list[Route]:
    files = {
        f"/console/{file.relative_to(_STATIC).as_posix()}": file
        for file in _STATIC.rglob("*")
        if file.suffix in _MEDIA_TYPES
    }
    files["/"] = files.pop("/console/index.html")
    files["/console/plotly.min.js"] = _plotly_script()
    return [_file_route(path, file) for path, file in files.items()]


def _plotly_script() -> Path:
    """Found without importing plotly, which would slow the start."""
    package = find_spec("plotly")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("The console needs the plotly package.")
    return Path(package.origin).parent / "package_data" / "plotly.min.js"


def _file_route(path: str, file: Path) -> Route:
    folder = StaticFiles(directory=file.parent, follow_symlink=True)

    async def endpoint(request: Request) -> Response:
        request.state.route = "/"
        response = await folder.get_response(file.name, request.scope)
        response.headers.update({**_HEADERS, "Content-Type": f"{_MEDIA_TYPES[file.suffix]}; charset=utf-8"})
        return response

    return Route(path, endpoint)
