"""The one way in which this library compiles a loop.

numba's cache checks only a kernel's own file, and writes its index before its data. After an upgrade, an
interrupted write or two writers at once, it can run the wrong code in silence. So each kernel has a folder
named by a digest of all the sources that it may draw on, used by one process at a time, and sealed with a
digest of its content. A folder that does not match its seal is emptied, and the kernel compiled again.
"""

import hashlib
import os
import re
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.registry import CPUDispatcher

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    # Lets sums vectorise, yet keeps NaN and infinity meaningful, which full fast-math does not.
    "fastmath": {"contract", "reassoc", "arcp", "nsz"},
    "no_cfunc_wrapper": True,
}
_PACKAGE = Path(__file__).parents[1]
_OWN_IMPORT = re.compile(r"^ *(?:from|import) (copula_risk[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)
_CONFIG: Any = numba.config  # it makes its attributes at run time
_SEAL = "seal"


def kernel(function: F) -> F:
    """Serial, cached, free of the GIL, and dividing by zero as NumPy does."""
    if _CONFIG.DISABLE_JIT:
        return function
    compiled: Any = numba.njit(**_OPTIONS)(function)
    compiled.__class__ = _Kernel
    if (root := _cache_root()) is not None:  # or else each process compiles for itself
        with suppress(OSError, RuntimeError):
            sources = _digest_of_sources(function.__code__.co_filename)
            compiled.cache_in(root / f"{function.__module__}.{function.__name__}" / sources)
    return cast(F, compiled)


class _Kernel(CPUDispatcher):
    """numba's dispatcher, with a check of the cache around each use of it."""

    folder: Path | None = None

    def cache_in(self, folder: Path) -> None:
        usual, _CONFIG.CACHE_DIR = _CONFIG.CACHE_DIR, str(folder)
        try:
            self.enable_caching()
        finally:
            _CONFIG.CACHE_DIR = usual
        self.folder = folder

    def compile(self, signature: Any) -> Any:
        """Load it or compile it. Of the processes that miss it together, one compiles and the rest wait."""
        if self.folder is None:
            return super().compile(signature)
        context: Any = self.targetctx
        context.refresh()  # slow the first time, and no reason to keep others waiting
        with ExitStack() as held:
            with suppress(OSError):
                held.enter_context(_locked(self.folder.parent))
            if not _is_intact(self.folder):
                shutil.rmtree(self.folder, ignore_errors=True)
            misses = self.stats.cache_misses.total()
            try:
                entry_point = super().compile(signature)
            except OSError:  # the disk is full, say: it was compiled and not saved, and the seal now shows it
                return super().compile(signature)
            if self.stats.cache_misses.total() > misses:
                with suppress(OSError):
                    _seal(self.folder)
            return entry_point


@cache
def _cache_root() -> Path | None:
    """NUMBA_CACHE_DIR, or beside the library, or in the user's cache: the first that can be written."""
    user = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "copula-risk"
    for place in filter(None, (_CONFIG.CACHE_DIR, _PACKAGE / "__pycache__", user)):
        with suppress(OSError):
            (root := Path(place).absolute() / "kernels").mkdir(parents=True, exist_ok=True)
            if os.access(root, os.W_OK):
                return root
    return None


@cache
def _digest_of_sources(file: str) -> str:
    """Of a source file, of all in this library that it imports, directly or not, and of the compiler."""
    files, seen = [file], {file}
    for each in files:
        files += (new := [imported for imported in _read(each)[1] if imported not in seen])
        seen.update(new)
    versions = f"{sys.version} {numba.__version__}".encode()
    return hashlib.sha256(b"".join([versions, *(_read(each)[0] for each in files)])).hexdigest()[:24]


@cache
def _read(file: str) -> tuple[bytes, list[str]]:
    """A source file's digest, and the files of this library that it imports.

    Paths are plain strings here: with pathlib, this takes a tenth of the time that a process needs to start.
    """
    source, modules = Path(file).read_bytes(), []
    for module, names in _OWN_IMPORT.findall(source.decode()):
        modules += [module, *(f"{module}.{name}" for name in ("__init__", *re.findall(r"\w+", names)))]
    files = _source_files()
    return hashlib.sha256(source).digest(), [files[each] for each in dict.fromkeys(modules) if each in files]


@cache
def _source_files() -> dict[str, str]:
    """This library's, by their dotted names."""
    found: dict[str, str] = {}
    for folder, inner, names in os.walk(_PACKAGE):
        inner[:] = [each for each in inner if each != "__pycache__"]
        package = os.path.relpath(folder, _PACKAGE.parent).replace(os.sep, ".")
        found |= {
            f"{package}.{each[:-3]}": os.path.join(folder, each) for each in names if each.endswith(".py")
        }
    return found


def _digest_of_content(folder: Path) -> bytes:
    digest = hashlib.sha256()
    for file in sorted(folder.glob("*/*.nb[ic]")):
        digest.update(file.name.encode() + file.read_bytes())
    return digest.digest()


def _is_intact(folder: Path) -> bool:
    try:
        return (folder / _SEAL).read_bytes() == _digest_of_content(folder)
    except OSError:
        return False


def _seal(folder: Path) -> None:
    """Also remove what other versions of the sources left."""
    (folder / _SEAL).write_bytes(_digest_of_content(folder))
    for other in folder.parent.iterdir():
        if other != folder and other.is_dir():
            shutil.rmtree(other, ignore_errors=True)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "lock").open("a") as file:
        if sys.platform != "win32":  # where the service, with its many processes, does not run
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield
