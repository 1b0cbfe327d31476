"""Taking out of XMP what a recoloured picture no longer has, and correcting what has changed."""

import re
from contextlib import suppress
from typing import Any
from xml.dom import minidom
from xml.parsers.expat import ExpatError

MOTION_VIDEO, GAIN_MAP, DEPTH_MAP = "motion video", "HDR gain map", "depth map"
FURTHER_PICTURES, EXTENDED_XMP = "further pictures", "extended XMP"
# A property's namespace and name, run together; and what to call the thing that it promises, if anything.
PROMISES = (
    (r"ns\.google\.com/photos/1\.0/camera/(MotionPhoto|MicroVideo)", MOTION_VIDEO),
    (r"hdr-gain-map|HDRGainMap|HDRToneMap", GAIN_MAP),
    (r"ns\.google\.com/photos/(1\.0/(depthmap|focus)|dd/)|ns\.apple\.com/(depthData|portrait)", DEPTH_MAP),
    (r"ns\.google\.com/photos/1\.0/image/", FURTHER_PICTURES),
    (r"ns\.google\.com/photos/1\.0/audio/", "sound"),
    (r"ns\.adobe\.com/xmp/note/HasExtendedXMP", EXTENDED_XMP),
    (
        r"ns\.google\.com/photos/1\.0/container/|ns\.apple\.com/pixeldatainfo|ns\.adobe\.com/xap/1\.0/Thumbnails",
        "",
    ),
    (r"ns\.adobe\.com/(tiff|exif)/1\.0/NativeDigest|purl\.org/dc/terms/provenance|/1\.0/TextLayers", ""),
)
SUSPECT = re.compile(
    rb"ns\.google\.com|ns\.apple\.com|hdr-gain-map|HasExtendedXMP|Thumbnails|Digest|provenance|TextLayers"
)
DECLARATION = re.compile(r' xmlns:([\w.-]+)="[^"]*"')  # which goes too, if nothing is left that uses it
CONTAINED = {"MotionPhoto": MOTION_VIDEO, "GainMap": GAIN_MAP, "Depth": DEPTH_MAP}


def without_companions(xmp: bytes) -> tuple[bytes, list[str]]:
    """The packet less what points at data beside the picture, and the names of that data."""
    if not SUSPECT.search(xmp):
        return xmp, []
    if b"<!ENTITY" not in xmp:
        with suppress(ExpatError, ValueError, LookupError, RecursionError):
            document = minidom.parseString(xmp.strip(b"\0 \r\n\t"))
            removed = _prune(document.documentElement)
            if not removed:
                return xmp, []
            removed += [
                name for word, name in CONTAINED.items() if re.search(rf"Semantic\W+{word}".encode(), xmp)
            ]
            packet = "".join(node.toxml() for node in document.childNodes)
            packet = DECLARATION.sub(lambda found: found[0] * (f"{found[1]}:" in packet), packet)
            return packet.encode(), list(filter(None, removed))
    return b"", ["XMP, which is damaged"]


def with_values(xmp: bytes, values: dict[str, object]) -> bytes:
    """Sets the simple properties that are there already, by their usual prefixes. None takes one out."""
    for name, value in values.items():
        key = re.escape(name.encode())
        if value is None:
            xmp = re.sub(rb"""\s%b\s*=\s*("[^"]*"|'[^']*')|<%b>[^<]*</%b>""" % (key, key, key), b"", xmp)
        else:
            pattern = rb"""(<%b>)[^<]*|(\s%b\s*=\s*["'])[^"']*""" % (key, key)
            xmp = re.sub(pattern, rb"\g<1>\g<2>" + str(value).encode(), xmp)
    return xmp


def _prune(element: Any) -> list[str]:
    removed = []
    for node in [*element.attributes.values(), *element.childNodes]:
        if node.nodeType not in (node.ATTRIBUTE_NODE, node.ELEMENT_NODE):
            continue
        is_declaration = node.prefix == "xmlns"
        whole_name = node.value if is_declaration else f"{node.namespaceURI}{node.localName}"
        promise = next((name for pattern, name in PROMISES if re.search(pattern, whole_name)), None)
        if promise is None:
            removed += _prune(node) if node.nodeType == node.ELEMENT_NODE else []
        elif node.nodeType == node.ELEMENT_NODE:
            element.removeChild(node)
            removed.append(promise)
        else:
            element.removeAttributeNode(node)
            removed.append("" if is_declaration or node.value == "0" else promise)
    return removed
