"""Reading the report in a browser."""

MARKUP = "<img src=x onerror=\"window.broken=1\"><!--<script> {{ 7*7 }} &amp; 'é' #?.mp4"


def listed(page):
    return page.eval_on_selector_all("#rows .row", "rows => rows.map(row => Number(row.dataset.shot))")


def choose(page, name, label):
    page.evaluate("document.getElementById('more-filters').open = true")
    page.select_option(f"#filters [name={name!r}]", label=label)


def spills(page):
    return page.evaluate("document.documentElement.scrollWidth > innerWidth")
