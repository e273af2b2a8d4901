"""`crackcost app` in a process of its own on loopback, and a user of it in headless Chromium."""

import base64
import contextlib
import http.client
import os
import re
import signal
import subprocess
import time
from urllib.parse import urlencode

from selenium.common import NoSuchElementException, StaleElementReferenceException, WebDriverException
from selenium.webdriver.support.wait import WebDriverWait

from outputs import chromium
from studies import command

PATIENCE_S = 180
_DROP = """
const transfer = new DataTransfer();
for (const [name, content] of arguments[0]) {
  transfer.items.add(new File([Uint8Array.from(atob(content), (each) => each.charCodeAt(0))], name));
}
const event = new DragEvent("drop", { dataTransfer: transfer, bubbles: true, cancelable: true });
document.querySelector(".drop").dispatchEvent(event);
"""


def until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


class Server:
    def __init__(self, folder, lang="en", program=None):
        arguments = ["app", folder, "--port", 0, "--no-browser", "--lang", lang]
        self.folder = folder
        self.process = subprocess.Popen(
            [program, *map(str, arguments)] if program else command(*arguments),
            stdout=subprocess.PIPE,
            encoding="utf-8",
            start_new_session=True,
        )
        self.address = next(line.strip() for line in self.process.stdout if line.startswith("http"))
        port, self.token = re.fullmatch(r"http://127\.0\.0\.1:(\d+)/\?token=(.+)", self.address).groups()
        self.port, self.origin = int(port), f"http://127.0.0.1:{port}"

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def kill(self):
        """With its runs, as a power cut would."""
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        self.process.stdout.close()

    def ask(self, path, form=None, files=None, headers=None, body=None, **query):
        """The answer, with its `text`. A header that is None is not sent."""
        sent = {"Cookie": f"crackcost-{self.port}={self.token}"}
        if files is not None:
            sent["Content-Type"] = "multipart/form-data; boundary=BOUND"
            head = '--BOUND\r\nContent-Disposition: form-data; name="files"; filename="{}"\r\n\r\n'
            body = b"".join(head.format(name).encode() + content + b"\r\n" for name, content in files) + b"--BOUND--"
        elif form is not None:
            sent["Content-Type"], body = "application/x-www-form-urlencoded", urlencode(form)
        sent = {name: value for name, value in (sent | (headers or {})).items() if value is not None}
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)) as connection:
            connection.request(
                "GET" if body is None else "POST", path + f"?{urlencode(query)}" * bool(query), body, sent
            )
            answer = connection.getresponse()
            answer.content = answer.read()
        answer.text = answer.content.decode(errors="replace")
        return answer

    def settled(self, at):
        """The study's page, once no run is under way."""
        return until(lambda: 'id="running"' not in (text := self.ask("/study", at=at).text) and text)


class User:
    def __init__(self, folder):
        self.downloads = folder / "downloads"
        self.downloads.mkdir()
        self.browser = chromium.start(folder / "profile")
        allowed = {"behavior": "allow", "downloadPath": str(self.downloads)}
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior", allowed)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.browser.quit()

    def _wait(self, condition):
        passing = (NoSuchElementException, StaleElementReferenceException, WebDriverException)
        return WebDriverWait(self.browser, PATIENCE_S, 0.05, passing).until(lambda _: condition())

    def __getitem__(self, selector):
        return self._wait(lambda: self.browser.find_element("css selector", selector))

    def texts(self, selector):
        return [each.text for each in self.browser.find_elements("css selector", selector)]

    @contextlib.contextmanager
    def next_page(self):
        """Waits for it, and for any run that it shows."""
        self.browser.execute_script("window.isOld = true")
        yield
        is_there = "return !window.isOld && document.readyState === 'complete' && !document.getElementById('running')"
        self._wait(lambda: self.browser.execute_script(is_there))

    def press(self, label):
        target = self.browser.find_element("xpath", f"//*[self::a or self::button][normalize-space()='{label}']")
        with self.next_page():
            target.click()

    def fill(self, name, text):
        self[f"input[name='{name}']"].clear()
        self[f"input[name='{name}']"].send_keys(text)

    def drop(self, files):
        with self.next_page():
            self.browser.execute_script(
                _DROP, [[name, base64.b64encode(each).decode()] for name, each in files.items()]
            )

    def download(self, selector):
        before = set(self.downloads.iterdir())
        self[selector].click()

        def arrived():
            assert not self.texts("#problems p")
            new = set(self.downloads.iterdir()) - before
            return [
                file for file in new if file.suffix != ".crdownload" and file.name[0] != "." and file.stat().st_size
            ]

        return until(arrived)[0]

    def size(self, width, height):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 500}
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", metrics)
