// Draws each <canvas data-chart> under `root`, as charts.py describes it. Labels are painted, never parsed.
function drawCharts(root) {
  const figure = (value) => value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 1000 ? 2 : 0 });
  const compact = new Intl.NumberFormat(document.documentElement.lang, { notation: "compact", maximumSignificantDigits: 6 });
  const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

  function dataset(series, index, chart) {
    const common = { label: series.name, data: series.values, backgroundColor: series.colour };
    if (series.shape === "bars") {
      const floating = series.values.some(Array.isArray);
      const gap = chart.sideways || chart.labels.length < 13 ? 0.8 : chart.labels.length > 60 ? 1 : 0.9;
      const grouped = chart.side_by_side || !floating;
      const stack = chart.side_by_side || floating ? `${index}` : "bars";
      return { ...common, type: "bar", order: 2, stack, grouped, categoryPercentage: gap, barPercentage: 1 };
    }
    return {
      ...common,
      type: "line",
      order: 1,
      stack: `${index}`,
      borderColor: series.colour,
      borderDash: series.dash,
      borderWidth: 2,
      stepped: series.shape === "steps" && (chart.labels ? "middle" : "before"),
      pointRadius: series.shape === "points" || series.values.length === 1 ? 4 : 0,
    };
  }

  function scales(chart, narrow) {
    const title = (text) => ({ display: Boolean(text), text });
    const stacked = chart.series.some((series) => series.shape === "bars" && !series.values.some(Array.isArray));
    const values = { title: title(chart.y_title), min: chart.span?.[0], max: chart.span?.[1], stacked };
    // Millions in full would run into each other on a phone.
    const callback = (value, _, all) => (all.some((each) => Math.abs(each.value) >= 1e5) ? compact.format(value) : value.toLocaleString("en"));
    values.ticks = { maxRotation: 0, autoSkipPadding: chart.sideways ? 10 : 3, callback };
    values.beginAtZero = stacked;
    const ticks = { maxRotation: 0, autoSkipPadding: 18 };
    if (!chart.labels) return { x: { type: "linear", title: title(chart.x_title), ticks }, y: values };
    const labels = { title: title(chart.x_title), grid: { display: false }, offset: true, stacked: !chart.side_by_side, ticks };
    if (!chart.sideways) return { x: labels, y: values };
    labels.ticks = { autoSkip: false, callback: (index) => shortened(chart.labels[index], narrow ? 22 : 40) };
    return { x: values, y: labels };
  }

  // Names each point of a curve, but for those that would be written over another.
  const pointLabels = {
    id: "pointLabels",
    afterDatasetsDraw(drawn) {
      const { ctx, chartArea } = drawn;
      const taken = [];
      drawn.getDatasetMeta(0).data.forEach(({ x, y }, index) => {
        const label = drawn.data.datasets[0].data[index]?.label;
        if (!label) return;
        const width = ctx.measureText(label).width + 8;
        const [left, bottom] = [Math.max(x - width, chartArea.left + 2), Math.min(y + 18, chartArea.bottom - 4)];
        if (taken.some((other) => Math.abs(other.left - left) < width && Math.abs(other.bottom - bottom) < 14)) return;
        taken.push({ left, bottom });
        Object.assign(ctx, { fillStyle: Chart.defaults.color, textAlign: "left" }).fillText(label, left, bottom);
      });
    },
  };

  function tooltipLine({ dataset, raw }) {
    const value = Array.isArray(raw) ? raw.map(figure).join(" → ") : figure(raw.y ?? raw);
    return `${raw.label ?? dataset.label}: ${value}`;
  }

  Chart.defaults.color = "#46505c";
  Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
  for (const canvas of root.querySelectorAll("canvas[data-chart]")) {
    const chart = JSON.parse(canvas.dataset.chart);
    const narrow = canvas.parentElement.clientWidth < 520;
    const legendLines = narrow ? chart.series.length / 2 : 1;
    const plot = chart.sideways ? 70 + chart.labels.length * (chart.side_by_side ? 38 : 28) : chart.small ? 210 : 290;
    canvas.parentElement.style.height = `${plot + 24 * legendLines}px`;
    const legendLabels = {
      usePointStyle: true,
      pointStyleWidth: 24,
      boxHeight: 9,
      sort: (one, other) => one.datasetIndex - other.datasetIndex,
      generateLabels: (drawn) =>
        Chart.defaults.plugins.legend.labels.generateLabels(drawn).map((item) => {
          const { shape, dash } = chart.series[item.datasetIndex];
          const pointStyle = shape === "bars" ? "rect" : "line";
          return { ...item, text: shortened(item.text, 44), pointStyle, lineDash: dash, lineWidth: shape === "bars" ? 0 : 2 };
        }),
    };
    new Chart(canvas, {
      data: { labels: chart.labels ?? [], datasets: chart.series.map((series, index) => dataset(series, index, chart)) },
      plugins: [pointLabels],
      options: {
        animation: false,
        maintainAspectRatio: false,
        devicePixelRatio: Math.max(2, window.devicePixelRatio), // sharp on paper too
        locale: "en",
        indexAxis: chart.sideways ? "y" : "x",
        interaction: { mode: chart.labels ? "index" : "nearest", axis: chart.sideways ? "y" : "x", intersect: false },
        scales: scales(chart, narrow),
        plugins: {
          legend: { position: "bottom", labels: legendLabels },
          tooltip: { filter: ({ raw }) => raw != null, callbacks: { label: tooltipLine } },
        },
      },
    });
  }
}
