from support.browsers import browser, visit  # noqa: F401
