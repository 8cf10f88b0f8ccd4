import { expect, test } from 'vitest';
import { changeBounds } from '../../core/coils/coil.ts';
import { isocentreMm } from '../../core/coils/pose.ts';
import { BUILT_IN_SCANNERS } from '../../core/coils/profile.ts';
import { scannerOf } from '../../core/coils/scanner.ts';
import { orderedGroups } from '../../core/shim/slices.ts';
import { jsonIn } from '../support/commands.ts';
import { shared, withSharedData } from '../support/needs.ts';
import { expectClose } from '../support/numbers.ts';
import { caseOf } from '../support/reference.ts';

withSharedData("scanners against Shimming Toolbox's", () => {
  test.for(
    Object.entries({
      Siemens: 'siemens_basis',
      GE: 'ge_basis',
      Philips: 'philips_basis',
      generic: 'sh_basis',
    }),
  )('basis-spherical-harmonics: %s', ([basis, key]) => {
    const { figures } = caseOf('basis-spherical-harmonics');
    for (const [order, { channels, hz_per_unit: rows }] of Object.entries(figures[key].orders)) {
      const { coil } = scannerOf(
        { name: 'map', sidecar: { PatientPosition: 'HFS' } },
        { orders: [Number(order)], basis },
      );
      const names = coil.channels.map(({ name }) => name);
      // Shimming Toolbox leaves GE's third order unsorted. Ours is in the order of every other basis.
      const isUnsorted = basis === 'GE' && order === '3';
      expect(names).toEqual(isUnsorted ? figures.sh_basis.orders[3].channels : channels);
      const fields = coil.fieldsAt(Float64Array.from(figures.points_ras_mm.flat()));
      const ours = rows.map((_, point) => channels.map((name) => fields[names.indexOf(name)][point]));
      expectClose(ours, rows, 1e-10 * Math.max(...rows.flat().map(Math.abs)));
    }
  });

  test('scanner-constraints: the built-in limits and scales', () => {
    const { built_in_limits: limits, built_in_dac_full_scale: counts } =
      caseOf('scanner-constraints').figures;
    const stated = (byOrder = {}) =>
      Object.fromEntries(Object.entries(byOrder).filter(([, list]) => list.flat().some(Boolean)));
    const theirs = Object.entries(limits).flatMap(([vendor, scanners]) =>
      Object.entries(scanners).map(([id, byOrder]) => [
        id,
        [vendor, stated(byOrder), stated(counts[vendor]?.[id])],
      ]),
    );
    // Its second-order limits are 9998 mA at the Terra's scale. Shimming Toolbox has another machine's full scale.
    theirs.find(([id]) => id.endsWith('79017'))[1][2][2] = Array(5).fill(9998);
    const ours = BUILT_IN_SCANNERS.filter(({ id }) => !id.includes('Simulator'));
    expect(
      Object.fromEntries(
        ours.map(({ id, vendor, limits, dacAtLimit = {} }) => [id, [vendor, limits, dacAtLimit]]),
      ),
    ).toEqual(Object.fromEntries(theirs));
  });

  test('scanner-constraints: the settings in use, and the room that they leave', () => {
    for (const [path, theirs] of Object.entries(caseOf('scanner-constraints').figures.sidecars)) {
      const sidecar = { PatientPosition: 'HFS', ...jsonIn(shared(path)) };
      // With Shimming Toolbox's full scale for 79017, so that the arithmetic can be compared.
      const profiles = BUILT_IN_SCANNERS.map((profile) =>
        profile.id.endsWith('79017')
          ? { ...profile, dacAtLimit: { ...profile.dacAtLimit, 2: Array(5).fill(18000 + 1e-9) } }
          : profile,
      );
      const { coil } = scannerOf({ name: path, sidecar }, { orders: [0, 1, 2], profiles });
      // Without a serial number Shimming Toolbox stops; we give changes only.
      expect(coil.name).toBe(theirs.peer_error ? 'Unknown' : theirs.scanner);
      if (theirs.peer_error) continue;
      expectClose(
        coil.channels.map(({ inUse }) => inUse),
        [0, 1, 2].map((order) => theirs.current_settings[order]),
        1e-7,
      );
      expectClose(
        coil.channels.map((channel) => Object.values(changeBounds(channel))),
        Object.values(theirs.limits_for_delta),
        1e-7,
      );
    }
  });

  test('scanner-constraints: the isocentre in all 16 positions', () => {
    const theirs = caseOf('scanner-constraints').figures.isocenter_for_table_position_1_2_3;
    expect(Object.keys(theirs)).toHaveLength(16);
    for (const position in theirs)
      expect(isocentreMm({ position, tableMm: [1, 2, 3] })).toEqual(theirs[position]);
  });

  test('slice-orders', () => {
    for (const [key, theirs] of Object.entries(caseOf('slice-orders').figures)) {
      const [order, count, factor] = key.split(/ \w+=/);
      // There Shimming Toolbox loses half of the slices.
      const expected =
        key === 'interleaved n=12 factor=3' ? [theirs[0], [3, 7, 11], theirs[1], [0, 4, 8]] : theirs;
      expect(orderedGroups(order, Number(count), Number(factor)), key).toEqual(expected);
    }
  });
});
