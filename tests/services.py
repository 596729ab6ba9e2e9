"""This module stands in, on loopback, for OASIS and the National Weather Service."""

import json
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from io import BytesIO
from threading import Event, Thread
from urllib.parse import parse_qsl, urlsplit
from zipfile import ZipFile

from tests.plants import DAY

GAS, ALLOWANCE, LMP, CELSIUS = "4.25", "31.5", "44.1", 35
_ERROR = (
    '<?xml version="1.0"?><m:OASISReport xmlns:m="urn:x"><m:ERROR><m:ERR_CODE>{}</m:ERR_CODE>'
    "<m:ERR_DESC>{}</m:ERR_DESC></m:ERROR></m:OASISReport>"
)
_ERRORS = {
    "no data": (1000, "No data returned"),
    "error": (1001, "Invalid Parameters"),
    "timed out": (1003, "Timed out waiting for query response"),
}
_PAGE = b"<!DOCTYPE html>\n<html><head><title>Guest\n Wi-Fi &amp; terms</title></head></html>"


def zipped(name, text):
    with ZipFile(data := BytesIO(), "w") as archive:
        archive.writestr(name, text)
    return data.getvalue()


class StandIn(ThreadingHTTPServer):
    """`faults` gives, for a word in a request, what to do to it each time until they run out."""

    daemon_threads = True

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        self.posted_until = None  # the instant from which it has no prices
        self.requests, self.agents, self.faults, self.day = [], set(), {}, DAY
        self.unknown_nodes, self.closing = set(), Event()
        Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def asked(self, word):
        return [request for request in self.requests if word in request]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append(self.path)
        server.agents.add(self.headers["User-Agent"])
        fault = next((f.pop(0) for word, f in server.faults.items() if word in self.path and f), "")
        if fault == "stall":
            server.closing.wait(60)
            return
        body = zipped("x.xml", _ERROR.format(*_ERRORS[fault])) if fault in _ERRORS else self._body()
        status = fault if isinstance(fault, int) else 200
        if fault in ("page", "blocked"):
            body, status = _PAGE, 200 if fault == "page" else 403
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)

    def log_message(self, *_):
        pass

    def _body(self):
        parts = urlsplit(self.path)
        if parts.path.startswith("/points/"):
            grid = f"https://weather.invalid/gridpoints/{parts.path.removeprefix('/points/')}"
            return json.dumps({"properties": {"forecastGridData": grid}}).encode()
        if parts.path.startswith("/gridpoints/"):
            values = [{"validTime": f"{self.server.day}T00:00:00+00:00/P2D", "value": CELSIUS}]
            layer = {"uom": "wmoUnit:degC", "values": values}
            return json.dumps({"properties": {"temperature": layer}}).encode()
        lines = list(self._prices(dict(parse_qsl(parts.query))))
        if len(lines) == 1 and self.server.posted_until:
            return zipped("x.xml", _ERROR.format(*_ERRORS["no data"]))
        return zipped("prices.csv", "\n".join(lines))

    def _prices(self, query):
        start, end = (
            datetime.strptime(query[name], "%Y%m%dT%H:%M%z").astimezone(UTC)
            for name in ("startdatetime", "enddatetime")
        )
        end = min(end, self.server.posted_until or end)
        hours = [start + timedelta(hours=n) for n in range((end - start) // timedelta(hours=1))]
        nodes = set(query.get("node", "").split(",")) - self.server.unknown_nodes
        headings, rows = {
            "PRC_FUEL": ("FUEL_REGION_ID,PRC", [f"{query.get('fuel_region_id')},{GAS}"]),
            "PRC_GHG_ALLOWANCE": ("GHG_PRC_IDX", [ALLOWANCE]),
            "PRC_LMP": ("NODE,MARKET_RUN_ID,LMP_TYPE,MW", [f"{n},DAM,LMP,{LMP}" for n in nodes]),
        }[query["queryname"]]
        yield f"INTERVALSTARTTIME_GMT,{headings}"
        yield from (f"{hour:%Y-%m-%dT%H:%M}:00-00:00,{row}" for hour in hours for row in rows)
