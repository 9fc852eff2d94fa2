import { element } from '../element.js'
import { countOf } from '../format.js'
import { addFilter } from './api.js'
import { formatMoney, formatPeriod } from './format.js'

const canvas = document.getElementById('chart')
const styles = getComputedStyle(document.body)

Chart.defaults.font.family = styles.fontFamily
Chart.defaults.color = styles.getPropertyValue('--muted')

const SERIES = [
  { measure: 'revenue', label: 'Revenue', backgroundColor: styles.getPropertyValue('--accent') },
  { measure: 'refunds', label: 'Refunds', backgroundColor: '#f0b4ae' },
]

export function showChart({ groups, buckets, total }) {
  document.getElementById('revenue').hidden = total.count === 0
  document.getElementById('chart-title').textContent = `Revenue by ${buckets.placedAt}`
  const labels = groups.map(({ key }) => formatPeriod(key.placedAt))
  const datasets = SERIES.map(({ measure, ...series }) => ({
    ...series,
    data: groups.map((group) => Number(group[measure])),
  }))
  Chart.getChart(canvas)?.destroy()
  new Chart(canvas, { type: 'bar', data: { labels, datasets }, options: toOptions(groups) })

  // A keyboard or a screen reader reaches the bars through the canvas's children.
  canvas.replaceChildren(...groups.filter(({ count }) => count > 0).map(toButton))
}

/** Selects exactly the orders that a bar counted. An earlier `inGroup` stays, since a week can cross a year's end. */
function openGroup({ key }) {
  addFilter('inGroup[placedAt]', key.placedAt)
}

function toButton(group) {
  const text = `${formatPeriod(group.key.placedAt)}: ${formatMoney(group.revenue)}, ${countOf(group.count, 'order')}`
  return element('button', { type: 'button', onclick: () => openGroup(group) }, text)
}

function toOptions(groups) {
  return {
    animation: false,
    maintainAspectRatio: false,
    locale: 'en-IE',
    interaction: { mode: 'index', intersect: false },
    onClick: (_, [bar]) => bar && openGroup(groups[bar.index]),
    datasets: { bar: { borderRadius: 3, maxBarThickness: 48 } },
    scales: {
      x: { stacked: true, grid: { display: false }, ticks: { maxRotation: 0, autoSkipPadding: 24 } },
      y: {
        stacked: true,
        border: { display: false },
        ticks: { maxTicksLimit: 5, format: { style: 'currency', currency: 'EUR', notation: 'compact' } },
      },
    },
    plugins: {
      legend: { position: 'bottom', labels: { boxWidth: 10, boxHeight: 10 } },
      tooltip: {
        callbacks: {
          label: ({ dataset, raw }) => `${dataset.label}: ${formatMoney(raw)}`,
          footer: ([bar]) => countOf(groups[bar.dataIndex].count, 'order'),
        },
      },
    },
  }
}
