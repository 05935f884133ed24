"""Uses the checker's page with a mouse, through Chromium's DevTools protocol.

Usage: page.py BROWSER CHECKER [PICTURE]
"""

import base64
import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

MARKUP = "<img src=x onerror=alert(1)></table><script>document.title='x'</script>\"'&amp;"


class Browser:
    def __init__(self, program, profile):
        flags = "--headless --disable-gpu --no-first-run --disable-background-networking --disable-component-update"
        flags += " --no-sandbox" if os.geteuid() == 0 else ""
        # The protocol runs on descriptors 3 and 4.
        command = f'exec "$0" {flags} --remote-debugging-pipe --user-data-dir="$1" 3<&0 4>&1 >/dev/null 2>&1'
        self.process = subprocess.Popen(["sh", "-c", command, program, profile], stdin=-1, stdout=-1, bufsize=0)
        self.received, self.events, self.session = b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Page.enable")
        self.call("Network.enable")
        self.call("Emulation.setDeviceMetricsOverride", width=1200, height=700, deviceScaleFactor=1, mobile=False)

    def receive(self):
        while b"\0" not in self.received:
            more = self.process.stdout.read(1 << 16)
            assert more, "the browser has gone"
            self.received += more
        message, self.received = self.received.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        self.process.stdin.write(json.dumps({"id": 1, "method": method, "params": params, **self.session}).encode() + b"\0")
        while "id" not in (reply := self.receive()):
            pass
        assert "result" in reply, reply
        return reply["result"]

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, page):
        self.events.clear()
        self.call("Page.navigate", url=page.as_uri())
        while not self.seen("Page.loadEventFired"):
            self.receive()

    def ask(self, expression):
        """Evaluates after two frames, when layout and scrolling have settled."""
        script = f"""(async () => {{
            const one = selector => document.querySelector(selector);
            await new Promise(requestAnimationFrame);
            await new Promise(requestAnimationFrame);
            return {expression};
        }})()"""
        reply = self.call("Runtime.evaluate", expression=script, awaitPromise=True, returnByValue=True)
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def middle(self, selector):
        box = self.ask(f"one({selector!r}).getBoundingClientRect().toJSON()")
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def shows(self, selector):
        x, y = self.middle(selector)
        return self.ask(f"one({selector!r}).contains(document.elementFromPoint({x}, {y}))")

    def click(self, selector):
        x, y = self.middle(selector)
        for kind in "mousePressed", "mouseReleased":
            self.call("Input.dispatchMouseEvent", type=kind, x=x, y=y, button="left", clickCount=1)


def draw(checker, folder, events):
    fields = "process", "type", "f", "value"
    history = "".join(json.dumps(dict(zip(fields, event))) + "\n" for event in events)
    page = folder / f"{len(events)}.html"
    run = subprocess.run([checker, "--model", "register", "--html", page, "-"], input=history, text=True, stdout=-1)
    assert run.returncode == 1, run
    return page


def rounds(values):
    """Each value is written while two processes read, one before it and one after."""
    for old, new in zip(values, values[1:]):
        yield from [(0, "invoke", "write", new), (1, "invoke", "read", None), (2, "invoke", "read", None)]
        yield from [(1, "ok", "read", old), (0, "ok", "write", new), (2, "ok", "read", new)]


def test_a_fault_deep_in_a_history(browser, checker, folder, picture):
    fault = [(3, "invoke", "write", 41), (1, "invoke", "read", None), (1, "ok", "read", 7), (3, "ok", "write", 41)]
    browser.open(draw(checker, folder, [*rounds([None, *range(1, 41)]), *fault, *rounds(range(41, 80))]))
    assert browser.ask("one('#why').textContent") == "the read on line 243 returned 7, but only 40 or 41 was possible."
    stuck = "#op121"
    assert browser.shows(stuck), "the page opens at the fault"
    assert browser.shows("#break"), "the order opens where it breaks"
    last_step = browser.ask("[...one('#break').previousElementSibling.cells].map(cell => cell.textContent.trim())")
    assert last_step == ["121", "lines 241-244", "process 3", "write(41)", "41"], last_step
    if picture:
        Path(picture).write_bytes(base64.b64decode(browser.call("Page.captureScreenshot")["data"]))

    width = "one('#overview .track').offsetWidth"
    full = browser.ask(width)
    for zoom in 50, 10, 25, 200, 100:
        browser.click(f"#zoom{zoom}")
        assert abs(browser.ask(width) - full * zoom / 100) < full / 100, zoom
        assert browser.shows(stuck), f"zooming to {zoom}% keeps the fault in view"

    browser.ask("one('#overview .timeline').scrollTo(0, 0)")
    assert not browser.shows(stuck)
    browser.click("#jump")
    assert browser.shows(stuck), "the link jumps to the fault"


def test_text_stays_text(browser, checker, folder):
    calls = [("write", MARKUP), ("read", MARKUP + "!")]
    browser.open(draw(checker, folder, [(MARKUP, kind, *call) for call in calls for kind in ("invoke", "ok")]))
    assert browser.ask("document.querySelectorAll('img, script').length") == 0
    for place in "one('#why').textContent", "one('.who').title", "one('#op0').title", "one('#order td:last-child').textContent":
        assert json.dumps(MARKUP) in browser.ask(place), place
    assert len(browser.seen("Network.requestWillBeSent")) == 1, "the page fetches nothing"


def main(program, checker, picture=None):
    signal.alarm(120)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        browser = Browser(program, f"{folder}/profile")
        try:
            test_a_fault_deep_in_a_history(browser, checker, Path(folder), picture)
            test_text_stays_text(browser, checker, Path(folder))
        finally:
            browser.process.terminate()
            browser.process.wait()
    print("the page works in a browser")


if __name__ == "__main__":
    main(*sys.argv[1:])
