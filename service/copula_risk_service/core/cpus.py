"""How many processors this process may really use."""

import math
import os
from pathlib import Path

_CGROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def usable_cpus(cgroups: Path = _CGROUPS, membership: Path = _MEMBERSHIP) -> int:
    """A container sees every core of its host; only its control group tells its share."""
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quotas = []
    for line in _text(membership).splitlines():
        _, controllers, group = line.split(":", 2)
        for level in (Path(group), *Path(group).parents):  # a parent's quota binds its children
            folder = cgroups / controllers / level.relative_to("/")
            version_1 = f"{_text(folder / 'cpu.cfs_quota_us')} {_text(folder / 'cpu.cfs_period_us')}"
            match (_text(folder / "cpu.max") or version_1).split():
                case [quota, period] if quota.isdigit():
                    quotas.append(math.ceil(int(quota) / int(period)))
    return max(min([visible, *quotas]), 1)


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
