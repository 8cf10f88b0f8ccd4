import loadHighs from 'highs';

const highs = await loadHighs();
const term = (factor, name) => `${factor < 0 ? '-' : '+'} ${Math.abs(factor)} ${name}`;

/** HiGHS gives up on a few singular quadratic problems, and sometimes by throwing. */
function attempt(model) {
  try {
    return highs.solve(model, { time_limit: 5 });
  } catch {
    return {};
  }
}

/**
 * The same shim from HiGHS, which shares no code with ours. Each group's rows are weighted equally. The variables are
 * the absolute values in units of each channel's `scale`, since HiGHS does not scale quadratic problems itself.
 */
export function highsChanges({
  groups,
  channels,
  totalLimit,
  staticChannels,
  planes = [],
  criterion,
  steps,
}) {
  const name = (group, j) => `x${staticChannels.includes(j) ? 0 : group}_${j}`;
  const [objective, rows, bounds] = [[], [], new Set()];
  groups.forEach(({ offset, columns }, g) => {
    channels.forEach(({ min, max, scale }, j) => {
      bounds.add(`${min / scale} <= ${name(g, j)} <= ${max / scale}`);
      rows.push(`a${g}_${j} - ${name(g, j)} >= 0`, `a${g}_${j} + ${name(g, j)} >= 0`);
    });
    if (totalLimit !== undefined)
      rows.push(`${channels.map(({ scale }, j) => term(scale / totalLimit, `a${g}_${j}`)).join(' ')} <= 1`);
    // Each plane is Σ weight·change = level.
    for (const { weights, level } of planes) {
      const absolute = channels.reduce((total, { inUse }, j) => total + weights[j] * inUse, level);
      rows.push(
        `${channels.map(({ scale }, j) => term(scale * weights[j], name(g, j))).join(' ')} = ${absolute}`,
      );
    }
    offset.forEach((hz, row) => {
      const unshimmedHz = channels.reduce((total, { inUse }, j) => total - inUse * columns[j][row], hz);
      const field = channels.map(({ scale }, j) => term(scale * columns[j][row], name(g, j))).join(' ');
      const [above, below] = [`p${g}_${row}`, `n${g}_${row}`];
      if (criterion === 'mae') objective.push(`${above} + ${below}`);
      else objective.push(`${above}^2`);
      if (criterion !== 'mae') bounds.add(`${above} free`);
      rows.push(`${field} - ${above} ${criterion === 'mae' ? `+ ${below}` : ''} = ${-unshimmedHz}`);
    });
  });
  // `steps` has the channels' columns over the mask, times the root of the penalty's weight.
  groups.forEach((_, g) => {
    const moving = channels.flatMap((channel, j) => (staticChannels.includes(j) ? [] : [[channel.scale, j]]));
    for (let row = 0; moving.length > 0 && row < (steps?.[0].length ?? 0); row++) {
      const [now, before] = [g, (g || groups.length) - 1];
      const step = moving.map(
        ([scale, j]) =>
          `${term(scale * steps[j][row], name(now, j))} ${term(-scale * steps[j][row], name(before, j))}`,
      );
      objective.push(`s${g}_${row}^2`);
      bounds.add(`s${g}_${row} free`);
      rows.push(`${step.join(' ')} - s${g}_${row} = 0`);
    }
  });
  const cost = criterion === 'mae' ? objective.join(' + ') : `[ ${objective.join(' + ')} ] / 2`;
  const model = ['Minimize', cost, 'Subject To', ...rows, 'Bounds', ...bounds, 'End'].join('\n');
  const { Status, Columns } = attempt(model);
  if (Status !== 'Optimal') return undefined;
  return groups.map((_, g) =>
    channels.map(({ scale, inUse }, j) => scale * Columns[name(g, j)].Primal - inUse),
  );
}
