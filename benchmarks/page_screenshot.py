"""Redo the manual's picture of the page with the shipped model. Needs Playwright, and chromium on PATH.

python benchmarks/page_screenshot.py
"""

from pathlib import Path

from local_server import browsing, serving

PICTURE = Path(__file__).resolve().parent.parent / "docs" / "images" / "page.png"


def main() -> None:
    with serving() as server, browsing() as browser:
        page = browser.new_page(viewport={"width": 1360, "height": 900})
        page.goto(server.url)
        page.wait_for_selector("#results[aria-busy=false] #curve .line")
        page.screenshot(path=PICTURE, full_page=True)
    print(PICTURE)


if __name__ == "__main__":
    main()
