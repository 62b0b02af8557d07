import { fillList, number, setText, span } from "./dom.js";

const AVERAGED_SECONDS = 5;

/** A slow stream is averaged, or its figure would flicker between 0 and 1. */
function present(rates, peak) {
  const latest = rates.slice(peak < 3 ? -AVERAGED_SECONDS : -1);
  return latest.reduce((sum, rate) => sum + rate) / latest.length;
}

/** A plot for each address, from zero to a little over its own peak, with the present at the right. */
export function drawRates(list, traffic, samples) {
  const summary = (entry) => Number(entry.address.startsWith("("));
  const ordered = [...traffic].sort((a, b) => summary(a) - summary(b));
  fillList(list, "rate", ordered, (entry) => entry.address, (part, { address, total, rates, silence }) => {
    const peak = Math.max(0, ...rates);
    const x = (index) => (((samples - rates.length + index) * 100) / (samples - 1)).toFixed(2);
    const y = (rate) => (98 - (peak ? (rate / peak) * 88 : 0)).toFixed(2);
    const line = `M${rates.map((rate, index) => `${x(index)} ${y(rate)}`).join("L")}`;
    part(".line").setAttribute("d", line);
    part(".area").setAttribute("d", `${line}V100H${x(0)}Z`);
    setText(part(".address"), address);
    setText(part(".now b"), number(present(rates, peak)));
    setText(part(".silence"), silence ? `silent for ${span(silence)}` : total ? "" : "silent");
    setText(part(".total"), `${number(total)} in all`);
    setText(part(".peak"), `peak ${number(peak)} /s`);
  });
}
