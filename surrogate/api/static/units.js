// The server and the link always hold SI. Only what is shown and typed is converted.

export const INCH_MM = 25.4;
const FOOT_M = 0.3048;
const KIP_KN = 4.4482216152605;
const US = {
  mm: ["in", INCH_MM],
  MPa: ["ksi", (1000 * KIP_KN) / INCH_MM ** 2],
  "kg/m³": ["pcf", 16.018463374],
  kN: ["kip", KIP_KN],
  m: ["ft", FOOT_M],
  kNm: ["kip·ft", KIP_KN * FOOT_M],
  "kN/m": ["kip/ft", KIP_KN / FOOT_M],
  "kN/m²": ["psf", KIP_KN / 1000 / FOOT_M ** 2],
  "mm²/m": ["in²/ft", INCH_MM ** 2 / FOOT_M],
  "kN/mm": ["kip/in", KIP_KN / INCH_MM],
};

export const rounded = (value, digits) => String(Number(value.toPrecision(digits)));

export const percent = (share) => `${rounded(100 * share, 4)}\u00a0%`;

/** A probability of slip, which is never certain. */
export const chance = (share) => `${Math.min(99, Math.max(1, Math.round(100 * share)))}\u00a0%`;

export class Units {
  constructor(system) {
    this.us = system === "us";
  }

  name(unit) {
    return this.us && unit in US ? US[unit][0] : unit;
  }

  /** The size of the shown unit, in SI. */
  size(unit) {
    return this.us && unit in US ? US[unit][1] : 1;
  }

  /** A dimension, without trailing zeros. */
  number(value, unit, digits = 4) {
    return rounded(value / this.size(unit), this.us ? Math.min(digits, 3) : digits);
  }

  /** A result, to a fixed number of digits. */
  result(value, unit, digits = 3) {
    const shown = value / this.size(unit);
    return shown >= 10 ** digits - 0.5 ? shown.toFixed(0) : shown.toPrecision(digits);
  }

  text(value, unit, digits = 3) {
    if (value === null) return "–";
    return `${this.result(value, unit, digits)}\u00a0${this.name(unit)}`;
  }

  range(low, high, unit, digits = 3) {
    return `${this.result(low, unit, digits)} to ${this.text(high, unit, digits)}`;
  }

  /** The server's refusal, with its quantities in the shown units. */
  message(text) {
    if (!this.us) return text;
    return text
      .replace(/^\S+ (is outside [^;]*)(; is it in .*)?$/, "$1")
      .replace(/(?:([\d.]+) (to|and) )?([\d.]+) (mm|MPa|kN\/m²|kN\/m|kN|kg\/m³|m)(?![\w/])/g, (_, first, word, last, unit) => {
        const start = first ? `${this.number(+first, unit)} ${word} ` : "";
        return `${start}${this.number(+last, unit)} ${this.name(unit)}`;
      });
  }
}
