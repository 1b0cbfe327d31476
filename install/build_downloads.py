"""Build the zips for GIMP and Krita: python3 install/build_downloads.py [FOLDER]"""

import os
import sys

if __name__ == "__main__":
    sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    from install import bootstrap

    bootstrap.run(bootstrap.build_downloads)
