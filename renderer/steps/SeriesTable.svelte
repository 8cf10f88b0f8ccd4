<script lang="ts">
  import type { Role, Series, StoredResults, StudyFacts, StudyImage } from '../../electron/contract/index.ts';
  import { sessionWording } from '../notices/session-words.ts';
  import { milliseconds } from '../format.ts';
  import Whose from '../whose/Whose.svelte';

  interface Props {
    study: NonNullable<StoredResults['import']>;
    facts: Readonly<Partial<Record<string, StudyFacts>>>;
    /** The ids of the field map's series. */
    used: readonly string[];
    /** @param key a series' id, or `<id>:<n>` for its nth image */
    onrole: (key: string, role: Role) => void;
    onread: (id: string) => void;
  }

  let { study, facts, used, onrole, onread }: Props = $props();

  const worded = sessionWording();

  const ROLE_TITLES: Readonly<Record<Role, string>> = {
    magnitude: 'Magnitude',
    phase: 'Phase',
    phaseDifference: 'Phase difference',
    fieldMap: 'Field map',
    real: 'Real part',
    imaginary: 'Imaginary part',
    complex: 'Complex',
    b1Map: 'B1+ maps',
    anatomy: 'Anatomy',
    epi: 'EPI',
    other: 'Not used',
  };

  const studies = $derived([...new Set(study.series.map((series) => series.study))]);
  let opened = $state.raw<readonly string[]>([]);

  function size({ grid, volumeCount }: StudyImage): string {
    return [...grid.shape, ...(volumeCount > 1 ? [volumeCount] : [])].join('×');
  }

  function echoTimes(images: readonly StudyImage[]): string {
    const timesS = images.flatMap(({ role, sidecar }) =>
      role === 'phaseDifference' || role === 'fieldMap'
        ? [sidecar.EchoTime1, sidecar.EchoTime2]
        : [sidecar.EchoTime].flat(),
    );
    const known = [...new Set(timesS)].filter((timeS) => typeof timeS === 'number');
    return known.length > 0 ? milliseconds(known) : '';
  }

  const MAP_REMARKS: Readonly<Record<string, string | undefined>> = {
    longEchoes: 'Susceptibility or T2* scan',
    successive: 'Echoes scanned one after the other',
    epi: 'Phase of an EPI',
    filtered: 'Filtered phase',
    derived: 'Computed away from the scanner',
    bare: 'No sidecar',
  };

  /** Why a series is not used, or not preferred. */
  function remarkOn({ id, images }: Series): string | undefined {
    const image = images.at(0);
    if (image?.copyOf) return `Copy of ${image.copyOf}`;
    if (image?.madeBy) return 'Written by ShimDesk';
    if (image?.detectedRole === 'other' && image.voxels?.look === 'mask') return 'Looks like a mask';
    return MAP_REMARKS[study.fieldMaps.find((map) => map.id === id)?.kind ?? ''];
  }

  const isOpen = ({ id }: Series): boolean => opened.includes(id);
</script>

{#snippet thumbnail(image?: StudyImage)}
  <td class="thumbnail">
    {#if image}<img src={study.thumbnails[image.hash]} alt="" />{/if}
  </td>
{/snippet}

{#snippet roleMenu(key: string, label: string, role: Role)}
  <select
    aria-label="Contents of {label}"
    value={role}
    onchange={({ currentTarget }) => onrole(key, currentTarget.value as Role)}
  >
    {#each Object.entries(ROLE_TITLES) as [value, title] (value)}<option {value}>{title}</option>{/each}
  </select>
{/snippet}

<table>
  <thead>
    <tr>
      <th>Series</th><th></th><th>Description</th><th>Contents</th><th>Voxels</th><th>Echo times</th><th>
        Time
      </th>
    </tr>
  </thead>
  {#each studies as one, index (one)}
    {@const whose = facts[one]}
    <tbody>
      {#if studies.length > 1}
        <tr>
          <th colspan="7" class="study">
            Patient or study {index + 1} of {studies.length}{#if whose}<Whose study={whose} />{/if}
          </th>
        </tr>
      {/if}
      {#each study.series.filter((series) => series.study === one) as series (series.id)}
        {@const { id, images, roles, fault } = series}
        <tr class:used={used.includes(id)}>
          <th scope="row" class="description">{id}</th>
          {@render thumbnail(images.at(0))}
          <td class="description">
            {series.description}
            {#if used.includes(id)}<div class="mark">Used for the field map</div>{/if}
            {#if remarkOn(series)}<div class="remark muted">{remarkOn(series)}</div>{/if}
          </td>
          {#if fault}
            <td class="fault" colspan="4">{worded(fault)}</td>
          {:else if series.deferred}
            <td>{ROLE_TITLES[roles[0]]}</td>
            <td colspan="2">
              <span class="muted">Read when first chosen</span>
              <button aria-label="Read series {id} now" onclick={() => onread(id)}>Read now</button>
            </td>
            <td>{series.acquired.split(' ').at(-1)}</td>
          {:else}
            <td>
              {#if roles.length === 1}
                {@render roleMenu(id, `series ${id}`, roles[0])}
              {:else}
                {roles.map((role) => ROLE_TITLES[role]).join(', ')}
              {/if}
              {#if images.length > 1}
                <button
                  class="images"
                  aria-expanded={isOpen(series)}
                  onclick={() =>
                    (opened = isOpen(series) ? opened.filter((other) => other !== id) : [...opened, id])}
                >
                  {isOpen(series) ? 'Hide' : 'Show'} its {images.length} images
                </button>
              {/if}
            </td>
            <td>{size(images[0])}</td>
            <td>{echoTimes(images)}</td>
            <td>{series.acquired.split(' ').at(-1)}</td>
          {/if}
        </tr>
        {#each isOpen(series) ? images : [] as image, n (n)}
          <tr class="image">
            <td></td>
            {@render thumbnail(image)}
            <td class="muted">Image {n + 1}</td>
            <td>{@render roleMenu(`${id}:${n + 1}`, `image ${n + 1} of series ${id}`, image.role)}</td>
            <td>{size(image)}</td>
            <td colspan="2">{echoTimes([image])}</td>
          </tr>
        {/each}
      {/each}
    </tbody>
  {/each}
</table>

<style>
  th,
  td {
    padding: 0.4rem 0.5rem;
  }
  img {
    display: block;
    width: 4.5rem;
    height: 4.5rem;
    border-radius: 4px;
    background: #000;
    object-fit: contain;
  }
  .image img {
    width: 3rem;
    height: 3rem;
    margin-left: auto;
  }
  .description,
  .fault {
    max-width: 16rem;
    overflow-wrap: anywhere;
  }
  .used {
    background: color-mix(in srgb, var(--accent) 10%, transparent);
  }
  .mark,
  .images {
    color: var(--accent);
    font-size: 0.85rem;
  }
  .remark {
    font-size: 0.85rem;
  }
  .images {
    display: block;
    padding: 0.2rem 0 0;
    border: 0;
    background: none;
  }
  .study {
    padding-top: 1rem;
    color: var(--caution);
  }
  .fault {
    color: var(--danger);
    font-size: 0.87rem;
  }
</style>
