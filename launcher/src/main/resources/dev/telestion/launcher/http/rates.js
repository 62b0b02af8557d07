import { fillList, number, setText } from "./dom.js";

/** A plot for each address, from zero to a little over its own peak, with the present at the right. */
export function drawRates(list, traffic, samples) {
  const summary = (entry) => Number(entry.address.startsWith("("));
  const ordered = [...traffic].sort((a, b) => summary(a) - summary(b));
  fillList(list, "rate", ordered, (entry) => entry.address, (part, { address, total, rates }) => {
    const peak = Math.max(0, ...rates);
    const x = (index) => (((samples - rates.length + index) * 100) / (samples - 1)).toFixed(2);
    const y = (rate) => (98 - (peak ? (rate / peak) * 88 : 0)).toFixed(2);
    const line = `M${rates.map((rate, index) => `${x(index)} ${y(rate)}`).join("L")}`;
    part(".line").setAttribute("d", line);
    part(".area").setAttribute("d", `${line}V100H${x(0)}Z`);
    setText(part(".address"), address);
    setText(part(".now b"), number(rates.at(-1)));
    setText(part(".total"), `${number(total)} in all`);
    setText(part(".peak"), `peak ${number(peak)} /s`);
  });
}
