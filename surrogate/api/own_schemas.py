"""The types that the design routes share: a beam's or a layout's own inputs, and the options of a sheet."""

from typing import Annotated, Any, Literal, NotRequired

from pydantic import Field, WithJsonSchema

from surrogate.api.limits import MAX_LABEL, MAX_SHEETS
from surrogate.api.schemas import Batch
from surrogate.design.own_inputs import OwnInput
from surrogate.design.title_block import TitleBlock


def input_type(declared: OwnInput) -> object:
    """The JSON type of a task's own input. Its limits are stated here, and enforced by the task."""
    kind: Any = Annotated[str, Field(max_length=MAX_LABEL)]  # a type that is built at run time
    if declared.limits:
        low, high = declared.limits
        stated = {"type": "integer" if declared.whole else "number", "minimum": low, "maximum": high}
        kind = Annotated[float, WithJsonSchema(stated)]
    elif declared.words == ("yes", "no"):
        kind = Literal["yes", "no"] | bool
    elif declared.words:
        kind = Literal[declared.words]
    about = Field(title=declared.name, description=declared.description)
    return Annotated[kind, about] if declared.required else NotRequired[Annotated[kind | None, about]]


class SheetRequest(Batch):
    sheet: bool = Field(False, description=f"Add each one's calculation sheet: {MAX_SHEETS} at most")
    project: str = Field("", max_length=MAX_LABEL, description="For the sheet's title block")
    by: str = Field("", max_length=MAX_LABEL, description="Who made the calculation")
    checked: str = Field("", max_length=MAX_LABEL, description="Who checked it")
    date: str = Field("", max_length=MAX_LABEL, description="Its date; today's if empty")
    research: bool = Field(True, description="Whether the sheet has the model's values")

    def title_block(self) -> TitleBlock:
        return TitleBlock(self.project, self.by, self.checked, self.date)
