"""Puts conda-forge's Python in a folder: fetch_python.py VERSION FOLDER. Needs py-rattler."""

import asyncio
import sys
import tempfile

from rattler import Gateway, VirtualPackage, install, solve


async def fetch(version, folder):
    with tempfile.TemporaryDirectory() as downloads:
        packages = await solve(["conda-forge"], [f"python={version}", "pip"],
                               gateway=Gateway(cache_dir=downloads),
                               virtual_packages=VirtualPackage.detect())
        await install(packages, folder, cache_dir=downloads, show_progress=False)


asyncio.run(fetch(*sys.argv[1:]))
