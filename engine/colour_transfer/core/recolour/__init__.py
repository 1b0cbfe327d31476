"""From looks and masks to pixels. Start reading at blend.py."""
