"""Reading the report in a browser."""

MARKUP = "<img src=x onerror=\"window.broken=1\"><!--<script> {{ 7*7 }} &amp; 'é' #?.mp4"


def listed(page):
    return page.eval_on_selector_all("#rows .row", "rows => rows.map(row => Number(row.dataset.shot))")
