"""One column of a logger's file: its unit, and what its name says that it measures."""

import re
import unicodedata
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from surrogate.inputs.words import squeezed
from surrogate.notation.units import INCH_MM, KIP_KN, Unit, unit_named
from surrogate.tables.headers.vocabulary import split_unit


class Role(Enum):
    LOAD = auto()
    SLIP = auto()
    GAUGE = auto()  # an instrument, whatever it is fixed to
    DISPLACEMENT = auto()
    TRAVEL = auto()  # a testing machine's usual name for its one displacement
    RAM = auto()
    UNKNOWN = auto()
    OTHER = auto()  # uplift, strain, time and the like


def _plain(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold()


def _any_of(words: str) -> re.Pattern[str]:
    """A pattern for any of ``words``, in which < and > mark a word's start and end, and _ an optional space."""
    pattern = "|".join(_plain(words).split())
    return re.compile(pattern.replace("<", "(?<![a-z])").replace(">", "(?![a-z])").replace("_", " ?"))


# The first role with a word in the name counts, so that "uplift LVDT" is uplift and "ram LVDT" the ram.
_OTHER = _any_of(
    """normal lateral transvers clamp up_lift <lift separat opening <gap> crack out_of_plane rotation strain
    <sg> time <rate> speed veloc command <cmd> set_point <error> <count cycle <step> segment temp
    abheb hebung spalt <riss <quer dehnung <dms> zeit geschw soll zykl stufe schritt
    soulev decoll consigne vitesse levant despeg tiempo sollev distacc afast odryw opwaarts отрыв время
    掀起 掀 分离 剥离 抬起 上拔 翘起 侧向 横向 法向 应变 时间 速度 速率
    浮き 浮上 開き ひずみ 時間 들림 분리 변형률 시간"""
)
_RAM = _any_of(
    """stroke cross_head x_head actuator <act> <jack> <ram> piston cylinder machine platen <mts> <utm>
    kolben zylinder travers maschine <hub> presse verin <course> carrera actuador atuador <gato> cruceta
    <corsa> attuatore martinetto vijzel tłok siłownik поршн траверс <ход
    行程 作动 横梁 千斤顶 活塞 油缸 试验机 加载端 ストローク ジャッキ 스트로크"""
)
_SLIP = _any_of(
    """slip schlupf gliss desliz escorreg scorrim poślizg prokluz klizanj kayma glidning сдвиг
    проскальз 滑移 滑动 すべり 滑り ずれ 슬립 미끄"""
)
_GAUGE = _any_of(
    """lvdt <lvt> <lds> <lpt> <dt> gauge gage transducer <dial> <pot> potentiom string_pot laser sensor
    aufnehmer taster messuhr geber <i?wa> capteur comparat transductor transdutor trasduttore czujnik датчик
    位移计 百分表 千分表 传感器 変位計 변위계 relativ 相对位移 相対変位 ^[sδ]>"""
)
_TRAVEL = _any_of("axial_disp extension position travel verfahrweg standardweg")
_DISPLACEMENT = _any_of(
    """disp deflect weg verschieb verform deplac desplaz desloc spostam verplaats przemieszcz перемещ
    位移 变形 変位 변위"""
)
_LOAD = _any_of(
    """load force shear ^[pfq]> kraft <last> belast prüflast charge effort carga fuerza força carico forza
    kracht siła obciąż <sila> kuvvet нагрузк сила усили 荷载 载荷 负荷 力 荷重 하중"""
)
_LENGTH_ROLES = {
    Role.SLIP: _SLIP,
    Role.GAUGE: _GAUGE,
    Role.TRAVEL: _TRAVEL,
    Role.DISPLACEMENT: _DISPLACEMENT,
}
# What tells apart gauges of one kind. H, V, X and the like do not: they may be directions of measuring.
_WHICH_ONE = _any_of(
    r"""\d+ <[a-flrnsw]> <[ns][ew]> <[fbrt][lr]> <[lr][fbrt]> <(left|right|front|back|rear|top|bottom|upper|lower)>
    <(north|south|east|west)+> <(mean|avg|ave|average|mittel)> <(links|rechts|vorne?|hinten|oben|unten|li|re)>
    <(nord|süd|ost|gauche|droite?|avant|arrière|izq\w*|der\w*|sx|dx)> [左右前后東东西南北]"""
)
_TIME = _any_of("time zeit temps> tiempo <tempo> <date> <scan 时间 時間 시간 время ^t$")
_PER_STUD = _any_of(
    r"(per|pro|je|par|por|/)_(stud|connector|dübel|bolzen|kopfbolzen|goujon|perno) 单个?栓?钉 每个?栓?钉"
)
_SPECIMEN = "specimen|sample|test|series|curve|dataset|probe|versuch|éprouvette|试件|试样"
_SPECIMEN_KEY = re.compile(f"({_SPECIMEN})(id|no|nr|name|number|label|ref|编号|名称)?|id")
_SPECIMEN_HEADER = re.compile(f"{_SPECIMEN_KEY.pattern}|name|label|legend")
_SPECIMEN_TITLE = re.compile(rf"({_SPECIMEN}|line) ?#? ?[a-z]{{0,4}}-?\d[\w.-]{{0,10}}", re.IGNORECASE)

_LOGGER_UNITS = {
    spelling: unit
    for spellings, unit in {
        "кн 千牛 kilonewton kilonewtons": Unit("force", 1),
        "н 牛 牛顿 newton newtons": Unit("force", 1e-3),
        "dan": Unit("force", 0.01),
        "klbf klb kipf": Unit("force", KIP_KN, True),
        "pound pounds lb-f": Unit("force", KIP_KN / 1000, True),
        "мм 毫米": Unit("length", 1),
        "micron microns мкм 微米": Unit("length", 1e-3),
        "mil mils thou": Unit("length", INCH_MM / 1000, True),
    }.items()
    for spelling in spellings.split()
}
# A signal that was never scaled, a mass, or a multiple of a unit: it may be the load or a slip, but by how much?
_UNSCALED = re.compile(
    r"m?v|mv/v|ma|volts?|t|ton\w*|kg|bar|counts?|digits?|div\w*|吨|[x×*]?(10[-−^]+\d|0[.,]0*1|1/10+) ?\w{1,3}"
)
_OTHER_QUANTITY = re.compile(
    r"m?s|secs?|seconds?|min|h|hz|°[cf]?|deg\w*|[μu]?ε|[μu]e|\w*strain|\w+/(m|mm|in|s|sec|min)"
)
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")


def _bare(unit_text: str) -> str:
    return unicodedata.normalize("NFKC", unit_text).casefold().strip("()[]{} ")


def unit_of(text: str) -> Unit | None:
    """The unit that ``text`` spells, among a table's and those that only loggers write."""
    return unit_named(text) or _LOGGER_UNITS.get(_bare(text))


def is_unit(text: str) -> bool:
    """Whether ``text`` is a unit of anything, even one that we cannot convert."""
    return bool(unit_of(text) or _UNSCALED.fullmatch(_bare(text)) or _OTHER_QUANTITY.fullmatch(_bare(text)))


def bracketed_unit(name: str) -> str:
    """The kN of "Load [kN] CH 2", or ""."""
    brackets = _BRACKETS.findall(unicodedata.normalize("NFKC", name))
    return next((text for text in reversed(brackets) if is_unit(text)), "")


def unit_in(name: str) -> str:
    """The unit that a name states, as it is written, or ""."""
    if bracketed := bracketed_unit(name):
        return bracketed
    ending = next((rest for _, rest in split_unit(name) if unit_of(rest)), "")
    is_north = ending == "N" and not _LOAD.search(_words(name))
    return "" if is_north else ending


def _words(name: str) -> str:
    parted = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)
    return re.sub(r"[\s_.-]+", " ", _plain(parted)).strip()


class Channel(NamedTuple):
    """``place`` counts columns from 0, and ``unit_text`` is "" where the file states no unit."""

    place: int
    name: str
    unit_text: str

    def __str__(self) -> str:
        return f"{self.name} (column {self.place + 1})" if self.name else f"column {self.place + 1}"

    @property
    def unit(self) -> Unit | None:
        return unit_of(self.unit_text)

    @property
    def bare_name(self) -> str:
        """The name without its unit."""
        if unit := bracketed_unit(self.name):
            return re.sub(
                rf"[(\[{{]{re.escape(unit)}[)\]}}]", "", unicodedata.normalize("NFKC", self.name)
            ).strip()
        return self.name.removesuffix(unit_in(self.name)).rstrip(" _,/")

    @property
    def family(self) -> str:
        """The name that gauges of one set share: equal for "LVDT 1" and "LVDT left", but not "LVDT" and "LVDT H1"."""
        return re.sub(r"#+", "#", re.sub(r"[^\w#]", "", _WHICH_ONE.sub("#", _words(self.bare_name))))

    @property
    def is_time(self) -> bool:
        return bool(_TIME.search(_words(self.bare_name))) or _bare(self.unit_text) in (
            "s",
            "sec",
            "ms",
            "min",
        )

    @property
    def role(self) -> Role:
        words = _words(self.bare_name)
        dimension = self.unit.dimension if self.unit else None
        if dimension not in ("force", "length", None) or _OTHER.search(words):
            return Role.OTHER
        if dimension is None and _OTHER_QUANTITY.fullmatch(_bare(self.unit_text)):
            return Role.OTHER
        length = next((role for role, names in _LENGTH_ROLES.items() if names.search(words)), None)
        is_load = bool(_LOAD.search(words))
        if dimension == "force":
            return Role.LOAD if is_load else Role.UNKNOWN
        if (
            dimension is None
            and is_load
            and (length is None or (length is Role.GAUGE and "lvdt" not in words))
        ):
            return Role.LOAD  # a force transducer too
        if _RAM.search(words):
            return Role.RAM
        return length or Role.UNKNOWN


def specimen_channel(channels: Sequence[Channel]) -> Channel | None:
    """The column that names each reading's specimen, if there is one."""
    return next((channel for channel in channels if _SPECIMEN_HEADER.fullmatch(squeezed(channel.name))), None)


def specimen_named(texts: Sequence[str]) -> str:
    """The name in a row or a header that gives only a specimen, as "Specimen: A2" and "Curve1" do, or ""."""
    key, _, value = re.sub("[=：]", ":", ":".join(texts)).partition(":")
    if len(texts) <= 2 and value.strip(": ") and _SPECIMEN_KEY.fullmatch(squeezed(key)):
        return value.strip(": ")[:40]
    title = " ".join(texts)
    return title if _SPECIMEN_TITLE.fullmatch(title) else ""


def is_per_stud(name: str) -> bool:
    """Whether a channel's name says that its load is that of one stud, not of the specimen."""
    return bool(_PER_STUD.search(_words(name)))
