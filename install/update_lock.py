"""Write the lock again from pyproject.toml: python3 install/update_lock.py [--upgrade | --check]"""

import os
import sys

if __name__ == "__main__":
    sys.path.insert(0, os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    from install import bootstrap

    bootstrap.run(bootstrap.update_lock)
