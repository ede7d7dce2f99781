"""Works the console as a person would, by labels and roles."""

import re

from playwright.sync_api import expect

_PATIENCE_MILLISECONDS = 180_000  # a job may have to wait for its worker to compile
expect.set_options(timeout=_PATIENCE_MILLISECONDS)


class Console:
    """Whatever a test does, it fails if a script throws, the policy is broken or a request goes elsewhere."""

    def __init__(self, window, url):
        self.url, self.requests, self.faults = url, [], []
        self.page = window.new_page()
        self.page.set_default_timeout(_PATIENCE_MILLISECONDS)
        self.page.on("request", lambda request: self.requests.append(request))
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))
        self.page.on("dialog", lambda dialog: (self.faults.append(dialog.message), dialog.dismiss()))
        self.page.on("console", self._heard)
        self.view = self.page.locator(".view:visible")

    def _heard(self, message):
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            self.faults.append(message.text)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.page.close()
        assert self.faults == []
        assert self.requests
        assert [each.url for each in self.requests if not each.url.startswith(f"{self.url}/")] == []

    def open(self, charts=True):
        if not charts:  # parsing plotly.js is most of the cost of a page
            self.page.route("**/plotly.min.js", lambda route: route.abort())
        self.page.goto(self.url)
        return self

    def show(self, view):
        self.page.get_by_role("link", name=view, exact=True).click()
        expect(self.page).to_have_title(re.compile(f"^{view}"))

    def press(self, name, within=None):
        (within or self.page).get_by_role("button", name=name, exact=True).click()

    def field(self, label):
        named = re.compile(f"^{re.escape(label)}")
        return self.page.get_by_label(named).locator("visible=true").and_(self.page.locator("input, select"))

    def region(self, name):
        return self.page.get_by_role("region", name=name, exact=True)

    def drop(self, name, text, on="main"):
        files = self.page.evaluate_handle(
            """([name, text]) => {
                const dropped = new DataTransfer();
                dropped.items.add(new File([text], name));
                return dropped;
            }""",
            [name, text],
        )
        self.page.dispatch_event(on, "drop", {"dataTransfer": files})

    def settle(self):
        expect(self.page.locator("aside .working")).to_have_count(0)
        expect(self.view).to_be_visible()
        expect(self.view.locator("[aria-busy=true]")).to_have_count(0)

    def figure(self, label):
        """The figure that is on show as current."""
        return self.view.locator(f'.results:not(.stale) .tile[aria-label="{label}"] .figure')

    def traces(self, card):
        chart = self.region(card).locator(".js-plotly-plot")
        expect(chart.locator(".trace").first).to_be_attached()
        return {trace.get("name"): trace for trace in chart.evaluate("chart => chart.data")}

    def export(self, card, kind):
        """The file that a card's table is saved as."""
        with self.page.expect_download() as started:
            self.press(f"Export as {kind}", self.region(card))
        return started.value.path().read_bytes()

    def row(self, card, name):
        return self.region(card).get_by_role("row", name=name)

    def curl(self, within=None):
        self.press("Show as curl", within or self.view)
        command = self.page.locator("dialog pre").inner_text()
        self.page.keyboard.press("Escape")
        return command


def written(amount):
    """As the console writes an amount of a thousand or more."""
    return f"{amount:,.0f}".replace("-", "−")
