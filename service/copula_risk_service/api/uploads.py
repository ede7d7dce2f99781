"""Files in a request: one as the body, or several as multipart. The options are in the query."""

from typing import Annotated, get_args

from pydantic import Field
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field as FormField
from python_multipart.multipart import File, FormParser, parse_options_header

from copula_risk import capacity
from copula_risk.errors import InputError
from copula_risk.files.histories import ReadOptions, SourceFile
from copula_risk.files.histories.options import HistoryOptions
from copula_risk.files.positions.reading import PortfolioReading, PositionOptions, read_portfolio
from copula_risk.files.tabular.account import is_json_object
from copula_risk.files.tabular.options import option_error
from copula_risk.market.history import Kind
from copula_risk_service.core.routing import Id, RawBody, Router
from copula_risk_service.store.workspace import Workspace

router = Router("Portfolios")

_NAME_AND_KIND = rf"^.{{1,{capacity.MAX_NAME_LENGTH}}}:({'|'.join(get_args(Kind))})$"


class UploadOptions(HistoryOptions):
    kinds: tuple[Annotated[str, Field(pattern=_NAME_AND_KIND)], ...] = Field(
        (),
        max_length=capacity.MAX_SERIES,
        description="Overrides `kind` for single series, each as in `WTI:absolute_prices`.",
    )

    def for_reading(self) -> ReadOptions:
        return ReadOptions(**dict(self) | {"kinds": dict(each.rsplit(":", 1) for each in self.kinds)})


class PositionQuery(PositionOptions):
    history_id: Id | None = Field(
        None, description="A stored history, to match the names to and to check the prices against."
    )


@router.post("/v1/portfolios/read")
def read_positions(body: RawBody, query: PositionQuery, workspace: Workspace) -> PortfolioReading:
    """Read a table of positions.

    The body is a CSV, TSV, xlsx or Parquet file with a row for each position. The answer's `portfolio` is
    ready for any other request. Nothing is stored.
    """
    files = uploaded_files(body)
    if len(files) != 1:
        raise InputError("one_file_expected", f"Positions come in one file, and the upload has {len(files)}.")
    history = None if query.history_id is None else workspace.history(query.history_id, "/options/history_id")
    return read_portfolio(files[0], query, history)


def is_json(body: RawBody, query: UploadOptions) -> bool:
    """By its first byte too, because curl labels JSON and files alike as a form."""
    media_type = body.content_type.partition(";")[0].strip().lower()
    if not media_type.endswith("json") and not is_json_object(body.content):
        return False
    for option in sorted(query.model_fields_set)[:1]:
        message = f"'{option}' is an option for reading files. A JSON body says everything itself."
        raise option_error("option_not_applicable", message, option)
    return True


def uploaded_files(body: RawBody) -> list[SourceFile]:
    media_type, parameters = parse_options_header(body.content_type)
    if media_type.lower() != b"multipart/form-data":
        return [SourceFile(body.content)]
    files: list[SourceFile] = []

    def keep(content: bytes, name: bytes | None) -> None:
        if len(files) == capacity.MAX_FILES:
            raise InputError("limit_exceeded", f"The upload has more than {capacity.MAX_FILES:,} files.")
        files.append(
            SourceFile(content, (name or b"").decode(errors="replace")[: capacity.MAX_NAME_LENGTH] or None)
        )

    def on_file(file: File) -> None:
        file.file_object.seek(0)
        keep(file.file_object.read(), file.file_name)

    def on_field(field: FormField) -> None:
        if field.field_name != b"files":
            name = (field.field_name or b"")[: capacity.MAX_NAME_LENGTH].decode(errors="replace")
            raise InputError("unknown_field", f"The part '{name}' is not a file. Options go in the query.")
        keep(field.value or b"", None)

    boundary = parameters.get(b"boundary", b"")
    if not boundary or b"--" + boundary + b"--" not in body.content:
        raise InputError("malformed_multipart", "The multipart body lacks its boundary, or is cut short.")
    try:
        in_memory = {"MAX_MEMORY_FILE_SIZE": len(body.content)}
        parser = FormParser("multipart/form-data", on_field, on_file, boundary=boundary, config=in_memory)
        parser.write(body.content)
        parser.finalize()
    except InputError:
        raise
    except (FormParserError, ValueError) as error:
        raise InputError("malformed_multipart", f"The multipart body is damaged: {error}") from None
    return files
