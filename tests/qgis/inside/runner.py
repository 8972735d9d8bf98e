"""Run by `qgis --code`: install the zip as a user does, run the scenarios of some modules, and write what happened."""

import faulthandler
import importlib
import json
import os
import sys
import traceback
from pathlib import Path

import pyplugin_installer
from qgis.core import Qgis, QgsApplication, QgsProject, QgsSettings
from qgis.PyQt.QtCore import QTimer
from qgis.utils import iface


def main():
    faulthandler.enable(sys.__stderr__)
    faulthandler.dump_traceback_later(880, exit=True, file=sys.__stderr__)
    sys.path.insert(0, os.environ["KASEN_TEST_INSIDE"])
    folder, outcomes, faults = Path(os.environ["KASEN_TEST_FOLDER"]), {}, []
    # QGIS would show an exception in a slot in a dialog, and wait there.
    sys.excepthook = lambda *error: faults.append("".join(traceback.format_exception(*error)))
    QgsApplication.messageLog().messageReceived.connect(
        lambda text, tag, level: print(tag, text, file=sys.stderr) if level == Qgis.Critical else None
    )
    try:
        QgsSettings().setValue("qgis/askToSaveMemoryLayers", False)
        iface.mainWindow().resize(1600, 1000)
        pyplugin_installer.instance().installFromZipFile(os.environ["KASEN_TEST_ZIP"])
        helpers = importlib.import_module("helpers")
        for module in map(importlib.import_module, os.environ["KASEN_TEST_MODULES"].split()):
            for name, scenario in vars(module).items():
                if name.startswith("scenario_") and os.environ.get("KASEN_TEST_ONLY", "") in name:
                    (folder / name).mkdir()
                    try:
                        scenario(folder / name)
                    except Exception:
                        faults.append(traceback.format_exc())
                    helpers.tidy(QgsProject.instance())
                    outcomes[name], faults[:] = "\n".join(faults), []
                    (folder / "outcomes.json").write_text(json.dumps(outcomes))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


QTimer.singleShot(0, main)
