import subprocess
import sys

import pytest
from plotly.offline import get_plotlyjs

from tests.support.service import problem


def test_the_page_may_load_and_call_only_its_own_origin(client):
    page = client.get("/")
    assert page.headers["content-type"] == "text/html; charset=utf-8"
    policy = dict(part.split(" ", 1) for part in page.headers["content-security-policy"].split("; "))
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert policy["script-src"] == policy["connect-src"] == "'self'"
    assert not any("http" in sources or "*" in sources for sources in policy.values())


def test_plotly_is_the_installed_one_and_is_sent_once(client):
    script = client.get("/console/plotly.min.js")
    assert script.text == get_plotlyjs()
    again = client.get("/console/plotly.min.js", headers={"If-None-Match": script.headers["etag"]})
    assert again.status_code == 304


def test_serving_plotly_does_not_import_it():
    code = (
        "import sys; from copula_risk_service.console.routes import console_routes; "
        "console_routes(); sys.exit('plotly' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("path", ["/console/", "/console/routes.py", "/console/%2e%2e/routes.py"])
def test_nothing_else_is_served(client, path):
    problem(client.get(path), 404, "route_not_found")
