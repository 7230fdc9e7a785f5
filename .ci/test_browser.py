"""Reports in headless Chromium. WAITLAB names the binary; SCREENSHOTS, if set, a folder for pictures of them."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest
from playwright.sync_api import Page, expect, sync_playwright

WAITLAB = os.environ["WAITLAB"]
EXAMPLES = Path(__file__).parent.parent / "scripts" / "examples"
SCRIPT = """
    let names = ["<img src=x onerror=alert(1)>", "=1+1", "b", "a|b"];
    let rows = table(#{ name: names, x: [1, 2, 3, 4], y: [10, 9.5, (), 100] });
    title("</title><script>alert(1)</script>");
    show(rows);
    plot(rows, #{ x: "x", y: "y" });
    plot(rows, #{ x: "name", y: "y", by: "name", kind: "bars" });
"""


@pytest.fixture
def page() -> Iterator[Page]:
    """Fails the test on any console error, dialog, or request for anything but the page itself."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab, faults = browser.new_page(), []
        tab.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
        tab.on("pageerror", lambda error: faults.append(str(error)))
        tab.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        tab.on("request", lambda request: request.url.endswith("/alone.html") or faults.append(request.url))
        yield tab
        browser.close()
        assert faults == []


def open_report(page: Page, folder: Path, *arguments: str | Path) -> None:
    subprocess.run([WAITLAB, *arguments, "--out", folder / "out"], check=True, capture_output=True)
    page.goto((folder / "out" / "report.html").rename(folder / "alone.html").as_uri())


def test_hover_sort_and_download(page: Page, tmp_path: Path) -> None:
    (tmp_path / "test.rhai").write_text(SCRIPT)
    open_report(page, tmp_path, "run", tmp_path / "test.rhai")
    assert page.title() == "</title><script>alert(1)</script>"

    page.locator(".plot").first.locator(".mark").nth(1).hover()
    expect(page.locator("#tip")).to_have_text("x: 2\ny: 9.5")
    page.locator(".plot").last.locator(".mark").first.hover()
    expect(page.locator("#tip")).to_contain_text("<img src=x")
    page.locator("h1").hover()
    expect(page.locator("#tip")).to_be_hidden()

    for order in (["9.5", "10", "100", ""], ["100", "10", "9.5", ""]):
        page.get_by_role("button", name="y").click()
        expect(page.locator("td:nth-child(3)")).to_have_text(order)

    with page.expect_download() as download:
        page.get_by_text("Download CSV").click()
    assert Path(download.value.path()).read_text() == (tmp_path / "out" / "table-1.csv").read_text()


@pytest.mark.parametrize("name", ["reproduce", *sorted(path.stem for path in EXAMPLES.glob("*.rhai"))])
def test_each_report_fits_a_desk_a_phone_and_paper(page: Page, tmp_path: Path, name: str) -> None:
    open_report(page, tmp_path, *(["reproduce"] if name == "reproduce" else ["run", EXAMPLES / f"{name}.rhai"]))
    for medium, width in (("screen", 1100), ("screen", 375), ("print", 700)):
        page.emulate_media(media=medium)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width, f"{medium} at {width}"
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}-{width}.png", full_page=name != "reproduce")
    # No label is cut off by the edge of its plot, and no legend lies over the data.
    assert [] == page.evaluate("""[...document.querySelectorAll(".plot svg")].flatMap((plot) => {
        const frame = plot.getBoundingClientRect();
        const marks = [...plot.querySelectorAll(".mark")];
        const lowest = Math.max(...marks.map((mark) => mark.getBoundingClientRect().bottom));
        return [...plot.querySelectorAll("text")].filter((text) => {
            const box = text.getBoundingClientRect();
            const isOut = box.left < frame.left - 1 || box.right > frame.right + 1 || box.bottom > frame.bottom + 1;
            return isOut || (text.matches(".legend") && box.top < lowest);
        }).map((text) => text.textContent);
    })""")
