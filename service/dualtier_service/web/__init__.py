"""The web page: plain ES modules in `static/`, with no build step."""
