from kasen_geo.cli import app

app(prog_name="kasen")
