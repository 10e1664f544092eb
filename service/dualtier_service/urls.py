"""Reading the database's and the broker's URLs. No error repeats the text, as that may hold a password."""

import re
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path
from urllib.parse import SplitResult, parse_qsl, urlencode, urlsplit

import sqlalchemy as sa

_ESCAPE = "Write @, /, ?, # and ; in a password as %40, %2F, %3F, %23 and %3B."
_DRIVER = "postgresql+psycopg"

# Celery and redis-py each parse the broker's URL. These are the options that they read alike.
_TLS_CHOICES = {"ssl_cert_reqs": ("required", "optional", "none"), "ssl_check_hostname": ("true", "false")}
_TLS_FILES = ("ssl_ca_certs", "ssl_ca_path", "ssl_certfile", "ssl_keyfile")
_TLS_OPTIONS = (*_TLS_CHOICES, *_TLS_FILES, "ssl_ca_data", "ssl_ciphers", "ssl_password")


def postgresql_url(text: str) -> sa.URL:
    if re.match(r"postgres(ql)?(\+\w+)?://", text):
        for read in (_as_sqlalchemy_reads, _as_libpq_reads):
            url = read(f"postgresql://{text.partition('://')[2]}")
            if url and "@" not in f"{url.host}{url.database}{url.query.get('host')}":
                return url
    raise ValueError(f"Write it as postgresql://user:password@host:5432/database. {_ESCAPE}")


def _as_sqlalchemy_reads(text: str) -> sa.URL | None:
    """It forgives more in a password, but cannot read several hosts, or a socket's folder as the host."""
    with suppress(sa.exc.ArgumentError, ValueError):
        if not re.search("[,%]", (url := sa.make_url(text)).host or ""):
            return url.set(drivername=_DRIVER)
    return None


def _as_libpq_reads(text: str) -> sa.URL | None:
    from psycopg import Error, conninfo  # slow to load, and of no use on SQLite

    with suppress(Error, ValueError):
        query = {name: str(value) for name, value in conninfo.conninfo_to_dict(text).items()}
        user, password, database = (query.pop(name, None) for name in ("user", "password", "dbname"))
        if re.fullmatch("[0-9,]*", ports := query.get("port", "")):
            if not ports.strip(","):
                query.pop("port", None)
            return sa.URL.create(_DRIVER, user, password, database=database, query=query)
    return None


def redis_url(text: str) -> str:
    if not (url := _split_redis_url(text)):
        raise ValueError(f"Write it as redis://:password@host:6379/0, or rediss:// for TLS. {_ESCAPE}")
    options = dict(parse_qsl(url.query, keep_blank_values=True))
    if options.keys() - (_TLS_OPTIONS if url.scheme == "rediss" else ()):
        raise ValueError(f"Only rediss:// takes options after the ?, and only {', '.join(_TLS_OPTIONS)}.")
    for name, value in options.items():
        if name in _TLS_CHOICES:
            options[name] = value.lower().removeprefix("cert_")
            if options[name] not in _TLS_CHOICES[name]:
                raise ValueError(f"Give {name} as one of {', '.join(_TLS_CHOICES[name])}.")
        elif name in _TLS_FILES and not Path(value).exists():
            raise ValueError(f"The file that {name} names is not there.")
    return url._replace(query=urlencode(options), fragment="").geturl()


def _split_redis_url(text: str) -> SplitResult | None:
    with suppress(ValueError):
        url = urlsplit(text)
        has_server = url.scheme in ("redis", "rediss") and url.hostname and url.port != 0
        numbered = (url.path.removeprefix("/") or "0").isdecimal()
        stray_password = "@" in url.query + url.fragment or ";" in url.netloc  # Celery splits a URL at ;
        if has_server and numbered and not stray_password:
            return url
    return None


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
