"""The cargo features of both crates, and which of them are on by default."""

import json
import subprocess


def offered(product):
    command = ["cargo", "metadata", "--no-deps", "--offline", "--format-version", "1"]
    metadata = json.loads(
        subprocess.run(command, cwd=product.source, stdout=subprocess.PIPE, check=True).stdout
    )
    promises = []
    for package in metadata["packages"]:
        if package["publish"] == []:
            continue
        promises.append(package["name"])
        for feature, implied in package["features"].items():
            promises.append(f"{package['name']}/{feature}")
            for other in implied:
                if other in package["features"]:
                    promises.append(f"{package['name']}/{feature} turns on {other}")
    return sorted(promises)
