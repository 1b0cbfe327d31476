"""The GIMP 3 plug-in: a procedure, an adapter for `editor` and a dialog."""

import gi

gi.require_versions({"Babl": "0.1", "Gegl": "0.4", "Gimp": "3.0"})
