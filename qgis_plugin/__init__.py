"""The QGIS plugin. It runs on Python 3.9 with QGIS and the standard library; the engine runs in a child process."""

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import Plugin

    return Plugin(iface)
