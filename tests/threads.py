import threading
from concurrent.futures import ThreadPoolExecutor

from django.db import connection

from common.methods.errors import Refused


def race(*calls):
    """Start the calls at one moment, each on its own database connection. Returns results and refusals."""
    start = threading.Barrier(len(calls))

    def run(call):
        try:
            connection.ensure_connection()
            start.wait()
            return call()
        except Refused as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))
