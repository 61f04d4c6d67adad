// The charts of one period, in one zone or in all, from the hourly series in the page.
"use strict";

function showDispatch(hourly) {
  const zoneMenu = document.getElementById("zone");
  const periodMenu = document.getElementById("period");
  const unpacked = new Map();

  function unpack(text) {
    if (!unpacked.has(text)) {
      const characters = atob(text);
      const bytes = new Uint8Array(characters.length);
      for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
      unpacked.set(text, new Float32Array(bytes.buffer));
    }
    return unpacked.get(text);
  }

  const chosenZones = () => (zoneMenu.value === "" ? [...hourly.zones.keys()] : [Number(zoneMenu.value)]);
  const total = (values) => values.reduce((sum, value) => sum + value, 0);
  const size = (values) => total(values.map(Math.abs));

  // The sum of some packed series over a period. An empty text is a series of zeros.
  function sum(texts, period) {
    const values = new Array(period.end - period.start).fill(0);
    for (const series of texts.filter(Boolean).map(unpack)) {
      for (let i = 0; i < values.length; i++) values[i] += series[period.start + i];
    }
    return values;
  }

  const inZones = (byZone, period) => sum(chosenZones().map((zone) => byZone[zone]), period);

  function drawPeriod() {
    const period = hourly.windows[periodMenu.value];
    const count = period.end - period.start;
    const x = Array.from({ length: count + 1 }, (_, step) => step * hourly.stepLength);
    // A value holds for the whole of its step, so the last is drawn again at the period's end.
    const steps = (name, values, line) => ({ name, x, y: [...values, values.at(-1)], mode: "lines", line: { shape: "hv", ...line } });
    const line = (name, values, color) => steps(name, values, { color, width: 1.6 });
    const area = (name, values, fillcolor, stackgroup) => ({ ...steps(name, values, { width: 0, color: fillcolor }), fillcolor, stackgroup });
    const layout = (extra) => ({
      hovermode: "x unified",
      showlegend: true,
      xaxis: { title: { text: "Hour of the period", standoff: 4, font: { size: 12 } }, range: [0, x.at(-1)], dtick: x.at(-1) > 48 ? 24 : undefined, zeroline: false },
      yaxis: { rangemode: "tozero" },
      ...extra,
    });

    const demand = inZones(hourly.demand, period);
    const isSeen = (trace) => trace.y.some((value) => Math.abs(value) > 1e-6 * (1 + size(demand) / count));
    const above = (values) => values.map((value) => Math.max(value, 0));
    const below = (values) => values.map((value) => Math.min(value, 0));
    const imports = zoneMenu.value === "" ? sum([], period) : inZones(hourly.imports, period);
    const rest = inZones(hourly.rest, period);
    const charging = (group) => inZones(group.zones, period).map((value) => -value);
    const areas = [
      ...hourly.output.map((group) => area(group.label, inZones(group.zones, period), group.colour, "supply")),
      area("Imports", above(imports), "#b9c2cc", "supply"),
      area("Other supply", above(rest), "#d8d2c4", "supply"),
      area("Unserved", inZones(hourly.unserved, period), "#d62222", "supply"),
      ...hourly.charge.map((group) => area(`${group.label}, charging`, charging(group), `${group.colour}88`, "use")),
      area("Exports", below(imports), "#dbe0e6", "use"),
      area("Losses and other use", below(rest), "#d8d2c4", "use"),
    ];
    draw("dispatch", [...areas.filter(isSeen), line("Demand", demand, "#1d2733")], layout());

    const held = hourly.held.map((group) => area(group.label, inZones(group.zones, period), group.colour, "held"));
    draw("held", held, layout());

    // As many lines as there are colours: the largest, in the order of the case.
    function largest(series) {
      const kept = new Set([...series].sort((a, b) => size(b.values) - size(a.values)).slice(0, hourly.colours.length));
      return series.filter((one) => kept.has(one)).map((one, place) => line(one.label, one.values, hourly.colours[place]));
    }
    const prices = chosenZones().map((zone) => ({ label: hourly.zones[zone].label, values: sum([hourly.prices[zone]], period) }));
    draw("hourly-prices", largest(prices), layout());
    const touching = hourly.lines.filter((one) => one.ends.some((zone) => chosenZones().includes(zone)));
    draw("flows", largest(touching.map((one) => ({ label: one.label, values: sum([one.flow], period) }))), layout());

    document.getElementById("earlier").disabled = periodMenu.selectedIndex === 0;
    document.getElementById("later").disabled = periodMenu.selectedIndex === hourly.windows.length - 1;
  }

  function drawYear() {
    const x = [...hourly.windows.keys()];
    const mean = (group, period) => total(inZones(group.zones, period)) / (period.end - period.start);
    const bars = hourly.output.map((group) => ({
      type: "bar",
      name: group.label,
      x,
      y: hourly.windows.map((period) => mean(group, period)),
      customdata: hourly.windows.map((period) => period.label),
      hovertemplate: "Period %{customdata}: %{y}",
      marker: { color: group.colour },
    }));
    const tickvals = x.filter((place) => place % Math.ceil(x.length / 13) === 0);
    const chosen = periodMenu.selectedIndex;
    return draw("year", bars, {
      barmode: "stack",
      bargap: 0.12,
      showlegend: false,
      xaxis: { title: { text: "Period", standoff: 4, font: { size: 12 } }, tickvals, ticktext: tickvals.map((place) => hourly.windows[place].label), zeroline: false },
      shapes: [{ type: "rect", x0: chosen - 0.5, x1: chosen + 0.5, yref: "paper", y0: 0, y1: 1, line: { color: "#1d2733", width: 1.5 } }],
    });
  }

  function show(period) {
    periodMenu.selectedIndex = period;
    drawPeriod();
    return drawYear();
  }

  if (hourly.zones.length > 1) zoneMenu.add(new Option("All zones", ""));
  hourly.zones.forEach((zone, place) => zoneMenu.add(new Option(zone.name, place)));
  hourly.windows.forEach((period, place) => periodMenu.add(new Option(period.name, place)));
  for (const menu of [zoneMenu, periodMenu]) menu.addEventListener("change", () => show(periodMenu.selectedIndex));
  document.getElementById("earlier").addEventListener("click", () => show(periodMenu.selectedIndex - 1));
  document.getElementById("later").addEventListener("click", () => show(periodMenu.selectedIndex + 1));
  show(hourly.first)?.on("plotly_click", (event) => show(event.points[0].x));
}

if (data.hourly) showDispatch(data.hourly);
