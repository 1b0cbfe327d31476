"""What the plug-ins share that is neither a call to the editor nor a widget.

A plug-in implements `host.Host`, builds its widgets from `menus` and `wording`, keeps what the user picks in
a `choices.Choices`, and hands that to a `session.Session`, which previews, applies and exports it.
"""
