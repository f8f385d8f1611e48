from support.browsers import browser, serve, visit  # noqa: F401
