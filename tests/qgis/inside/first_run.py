"""A QGIS whose own Python lacks the engine's packages, as Debian's does."""

import os

from helpers import messages, plugin, settle, wait_until
from qgis.PyQt.QtWidgets import QPushButton
from qgis.utils import iface


def install(dialog, wheels):
    dialog.wheels.setFilePath(str(wheels))
    dialog.install.click()
    wait_until(dialog.install.isEnabled, seconds=360)
    settle()
    return dialog.log.toPlainText()


def scenario_from_no_engine_to_the_demo(folder):
    plugin().actions["demo"].trigger()
    wait_until(lambda: any("not set up" in message for message in messages()))
    iface.messageBar().currentItem().findChild(QPushButton).click()
    dialog = plugin().setup
    assert (dialog.isVisible(), "lacks" in dialog.log.toPlainText()) == (True, True)
    assert "No matching distribution" in install(dialog, folder)
    assert "Ready" in install(dialog, os.environ["KASEN_TEST_WHEELS"]), dialog.log.toPlainText()
    dialog.grab().save(str(folder / "setup.png"))
    assert "No matching distribution" in install(dialog, folder)  # which must leave the working one in place
    dialog.reject()
    plugin().actions["demo"].trigger()
    wait_until(lambda: plugin().dock.path)
    assert len(plugin().dock.structures.rows) == 12
