// The charts of one period, in one zone or in all, from the hourly series in the page.
"use strict";

// `picked` holds the zone and the name of the period that the reader last chose.
function showDispatch(hourly, picked = {}) {
  const zoneMenu = document.getElementById("zone");
  const periodMenu = document.getElementById("period");
  const carrierMenu = document.getElementById("carrier");
  const note = document.getElementById("period-note");
  const unpacked = new Map();

  // A packed series is its steps to the unit, then each value's rise in steps, or null for a blank.
  function unpack(packed) {
    if (!unpacked.has(packed)) {
      let level = 0;
      unpacked.set(packed, Float64Array.from(packed.slice(1), (rise) => (rise === null ? NaN : (level += rise) / packed[0])));
    }
    return unpacked.get(packed);
  }

  const chosenZones = () => (zoneMenu.value === "" ? [...hourly.zones.keys()] : [Number(zoneMenu.value)]);
  const total = (values) => values.reduce((sum, value) => sum + (value || 0), 0);
  const size = (values) => total(values.map(Math.abs));

  // The sum of some packed series over a period. An empty one is a series of zeros.
  function sum(listed, period) {
    const values = new Array(period.end - period.start).fill(0);
    for (const series of listed.filter((packed) => packed?.length).map(unpack)) {
      for (let i = 0; i < values.length; i++) values[i] += series[period.start + i];
    }
    return values;
  }

  const inZones = (byZone, period) => sum(chosenZones().map((zone) => byZone[zone]), period);

  const kept = [...hourly.windows.keys()].filter((place) => "view" in hourly.windows[place]);
  const next = (way) => kept[kept.indexOf(periodMenu.selectedIndex) + way];

  function drawPeriod() {
    const period = hourly.windows[periodMenu.value];
    const view = hourly.views[period.view];
    if (view.summed) zoneMenu.value = "";
    zoneMenu.disabled = view.summed;
    note.textContent = view.summed ? "The page has this period only for all zones together, without flows." : "";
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

    const demand = inZones(view.demand, period);
    const isSeen = (trace) => trace.y.some((value) => Math.abs(value) > 1e-6 * (1 + size(demand) / count));
    const above = (values) => values.map((value) => Math.max(value, 0));
    const below = (values) => values.map((value) => Math.min(value, 0));
    const imports = zoneMenu.value === "" ? sum([], period) : inZones(view.imports, period);
    const rest = inZones(view.rest, period);
    const converted = inZones(view.converted, period);
    const charging = (group) => inZones(group.zones, period).map((value) => -value);
    const areas = [
      ...view.output.map((group) => area(group.label, inZones(group.zones, period), group.colour, "supply")),
      area("Imports", above(imports), "#b9c2cc", "supply"),
      area("From other carriers", above(converted), "#e377b4", "supply"),
      area("Other supply", above(rest), "#d8d2c4", "supply"),
      area("Unserved", inZones(view.unserved, period), "#d62222", "supply"),
      ...view.charge.map((group) => area(`${group.label}, charging`, charging(group), `${group.colour}88`, "use")),
      area("To other carriers", below(converted), "#e377b488", "use"),
      area("Exports", below(imports), "#dbe0e6", "use"),
      area("Losses and other use", below(rest), "#d8d2c4", "use"),
    ];
    const shifted = inZones(view.shifted, period);
    const demands = [line("Demand", demand, "#1d2733")];
    if (isSeen({ y: shifted })) {
      demands.push(steps("Demand after shifting", demand.map((value, step) => value + shifted[step]), { color: "#1d2733", width: 1.6, dash: "dot" }));
    }
    draw("dispatch", [...areas.filter(isSeen), ...demands], layout());

    const held = view.held.map((group) => area(group.label, inZones(group.zones, period), group.colour, "held"));
    draw("held", held, layout());

    // As many lines as there are colours: the largest, in the order of the case.
    function largest(series) {
      const drawn = new Set([...series].sort((a, b) => size(b.values) - size(a.values)).slice(0, hourly.colours.length));
      return series.filter((one) => drawn.has(one)).map((one, place) => line(one.label, one.values, hourly.colours[place]));
    }
    const prices = view.summed
      ? [{ label: "All zones, weighted by demand", values: sum(view.prices, period) }]
      : chosenZones().map((zone) => ({ label: hourly.zones[zone].label, values: sum([view.prices[zone]], period) }));
    draw("hourly-prices", largest(prices), layout());
    const touching = view.lines.filter((one) => one.ends.some((zone) => chosenZones().includes(zone)));
    draw("flows", largest(touching.map((one) => ({ label: one.label, values: sum([one.flow], period) }))), layout());

    if (carrierMenu) {
      const carrier = view.carriers[carrierMenu.selectedIndex];
      const inUnit = (text) => layout({ yaxis: { rangemode: "tozero", title: { text, font: { size: 12 } } } });
      const parts = carrier.parts.flatMap(([name, packed], place) => {
        const [values, colour] = [sum([packed], period), name === "Unserved" ? "#d62222" : hourly.colours[place % hourly.colours.length]];
        const sides = [area(name, above(values), colour, "given"), area(name, below(values), `${colour}88`, "taken")];
        return sides.filter((side) => size(side.y) > 0).map((side, place) => ({ ...side, legendgroup: name, showlegend: !place }));
      });
      draw("carrier-flows", [...parts, line("Demand", sum([carrier.demand], period), "#1d2733")], inUnit(carrier.units.flow));
      draw("carrier-prices", [line("Weighted by demand", sum([carrier.price], period), hourly.colours[0])], inUnit(carrier.units.price));
      draw("carrier-levels", [area("All tanks", sum([carrier.level], period), hourly.colours[0], "held")], inUnit(carrier.units.level));
    }

    document.getElementById("earlier").disabled = next(-1) === undefined;
    document.getElementById("later").disabled = next(1) === undefined;
  }

  function drawYear() {
    const x = [...hourly.windows.keys()];
    const bars = hourly.means.map((group) => ({
      type: "bar",
      name: group.label,
      x,
      y: inZones(group.zones, { start: 0, end: x.length }),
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
    if (!kept.includes(period)) return null;
    periodMenu.selectedIndex = period;
    drawPeriod();
    return drawYear();
  }

  if (hourly.zones.length > 1) zoneMenu.add(new Option("All zones", ""));
  hourly.zones.forEach((zone, place) => zoneMenu.add(new Option(zone.name, place)));
  hourly.windows.forEach((period, place) => periodMenu.add(Object.assign(new Option(period.name, place), { disabled: !("view" in period) })));
  for (const carrier of hourly.views[0].carriers) carrierMenu.add(new Option(carrier.name));
  carrierMenu?.addEventListener("change", drawPeriod);
  function pick(period) {
    if (kept.includes(period)) Object.assign(picked, { zone: zoneMenu.value, period: hourly.windows[period].name });
    show(period);
  }
  for (const menu of [zoneMenu, periodMenu]) menu.addEventListener("change", () => pick(periodMenu.selectedIndex));
  document.getElementById("earlier").addEventListener("click", () => pick(next(-1)));
  document.getElementById("later").addEventListener("click", () => pick(next(1)));
  if (picked.zone) zoneMenu.value = picked.zone;
  const first = kept.find((place) => hourly.windows[place].name === picked.period) ?? hourly.first;
  show(first)?.on("plotly_click", (event) => pick(event.points[0].x));
}

if (data.hourly) showDispatch(data.hourly);
