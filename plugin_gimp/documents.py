"""The open images, followed for as long as the plug-in runs, and what became of a source that has gone."""

from __future__ import annotations

from dataclasses import replace

from gi.repository import Gimp

from colour_transfer.common.errors import ColourTransferError
from colour_transfer.editor.choices import CHANNEL, LAYER, MASK, SELECTION, Choices, Source
from colour_transfer.editor.host import Entry
from colour_transfer.editor.wording import IMAGE_CLOSED

from .sources import document_key, find_in, image_entries, open_images, passing_key, swatch_entries

_NOUNS = {LAYER: "The layer", MASK: "The mask of", CHANNEL: "The channel"}


class Documents:
    """An image keeps the key by which it was first seen, although saving it changes `document_key`."""

    def __init__(self, home: Gimp.Image) -> None:
        self._home = home
        self._images = {"": home}
        self._seen: dict[Source, Entry] = {}

    def entries(self) -> list[Entry]:
        if not self._home.is_valid():
            return []
        self._follow()
        entries = [
            entry
            for key, image in self._images.items()
            if image.is_valid()
            for entry in image_entries(image, key)
        ]
        self._seen.update((entry.source, entry) for entry in entries)
        return entries + swatch_entries()

    def image(self, source: Source) -> Gimp.Image:
        if source.document not in self._images:
            self._follow()
        image = self._images.get(source.document)
        if image is None or not image.is_valid():
            raise self.missing(source)
        return image

    def find(self, source: Source) -> Gimp.Drawable:
        drawable = find_in(self.image(source), source)
        if drawable is None:
            raise self.missing(source)
        return drawable

    def has(self, source: Source) -> bool:
        try:
            return bool(self.find(source))
        except ColourTransferError:
            return False

    def missing(self, source: Source) -> ColourTransferError:
        if not self._home.is_valid():
            return ColourTransferError(IMAGE_CLOSED)
        image, entry = self._images.get(source.document), self._seen.get(source)
        if image is None or not image.is_valid():
            name = f"“{entry.document_name}”" if entry else "of a palette"
            return ColourTransferError(f"The image {name} has been closed: choose another palette.")
        if source.kind == SELECTION:
            return ColourTransferError("Nothing is selected any more, but the selection is chosen here.")
        what = f"{_NOUNS[source.kind]} “{entry.name}”" if entry else f"A chosen {source.kind}"
        return ColourTransferError(f"{what} is no longer in its image.")

    def for_keeping(self, choices: Choices) -> Choices:
        """The same choices, with the keys that their images will have when the plug-in next runs."""

        def renamed(source: Source | None) -> Source | None:
            image = self._images.get(source.document) if source and source.document else None
            if source and image and image.is_valid():
                return replace(source, document=document_key(image))
            return source

        palettes = (replace(p, source=renamed(p.source), region=renamed(p.region)) for p in choices.palettes)
        return replace(choices, palettes=tuple(palettes))

    def _follow(self) -> None:
        for image in open_images():
            if image not in self._images.values():
                key = document_key(image)
                taken = key in self._images and self._images[key].is_valid()
                self._images[passing_key(image) if taken else key] = image
