"""Real chromium, driven over WebDriver. It can reach nothing but loopback."""

import base64
import os
import re
import subprocess
from contextlib import contextmanager

import httpx

from tests.service.servers import PATIENCE_S, eventually

FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update "
    "disable-sync no-proxy-server window-size=1400,900"
)


@contextmanager
def chromium(binary, driver, folder):
    flags = FLAGS.split() + ["no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    flags += [f"user-data-dir={folder / 'profile'}", "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    options = {"binary": binary, "args": flags, "prefs": {"download.default_directory": str(folder)}}
    wishes = {"goog:chromeOptions": options, "goog:loggingPrefs": {"browser": "SEVERE"}}
    with subprocess.Popen([driver, "--port=0"], stdout=subprocess.PIPE, text=True) as process:
        try:
            port = next(match[1] for line in process.stdout if (match := re.search(r"fully on port (\d+)", line)))
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=PATIENCE_S, trust_env=False) as client:
                opened = client.post("/session", json={"capabilities": {"alwaysMatch": wishes}})
                assert opened.is_success, opened.text
                session = f"/session/{opened.json()['value']['sessionId']}"
                try:
                    yield Browser(client, session, folder)
                finally:
                    client.delete(session)
        finally:
            process.terminate()


class Browser:
    def __init__(self, client, session, downloads):
        self._client, self._session, self.downloads = client, session, downloads

    def command(self, name, **body):
        reply = self._client.post(f"{self._session}/{name}", json=body)
        assert reply.is_success, reply.json()["value"]["message"]
        return reply.json()["value"]

    def open(self, url):
        for address in ("about:blank", url):  # afresh, even if only the fragment differs
            self.command("url", url=address)

    def run(self, script, *values):
        return self.command("execute/sync", script=script, args=values)

    def find(self, selector, text=""):
        """Once it is shown, with the text in it."""
        script = """return [...document.querySelectorAll(arguments[0])]
            .find(one => one.checkVisibility() && one.innerText.includes(arguments[1]))"""
        return eventually(lambda: self.run(script, selector, text))

    def text(self, selector, text=""):
        return self.run("return arguments[0].innerText", self.find(selector, text))

    def click(self, selector, text=""):
        (key,) = self.find(selector, text).values()
        self.command(f"element/{key}/click")

    def type(self, selector, text):
        (key,) = self.find(selector).values()
        self.command(f"element/{key}/value", text=text)

    def click_at(self, selector, right, down):
        """In pixels from its middle."""
        move = {"type": "pointerMove", "origin": self.find(selector), "x": right, "y": down}
        steps = [move, {"type": "pointerDown", "button": 0}, {"type": "pointerUp", "button": 0}]
        self.command("actions", actions=[{"type": "pointer", "id": "mouse", "actions": steps}])

    def drop(self, paths):
        """As from a file manager."""
        data = {"items": [], "files": [*map(str, paths)], "dragOperationsMask": 1}
        for step in ("dragEnter", "dragOver", "drop"):
            event = {"type": step, "x": 150, "y": 130, "data": data}
            self.command("goog/cdp/execute", cmd="Input.dispatchDragEvent", params=event)

    def errors(self):
        return [entry["message"] for entry in self.command("se/log", type="browser")]

    def screenshot(self):
        return base64.b64decode(self._client.get(f"{self._session}/screenshot").json()["value"])
