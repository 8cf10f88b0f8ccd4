<!-- @component One line that says whose scan it is, for the operator to compare with the person in the magnet. -->
<script lang="ts">
  import type { ScanFacts, StudyFacts } from '../../electron/contract/index.ts';
  import { patientInWords, studyInWords } from './words.ts';

  let { study, age }: { study: StudyFacts; age?: NonNullable<ScanFacts['map']>['age'] } = $props();

  const [patient, details] = $derived([patientInWords(study), studyInWords(study)]);
</script>

<span class="whose">
  {#if patient}
    <strong><bdi>{patient}</bdi></strong>
  {:else}
    <span class="muted" title="The files name nobody, or the app was closed since they were imported.">
      Name and ID not known
    </span>
  {/if}
  {#if details}<span class="muted">{details}</span>{/if}
  {#if age}<span class={age.isDoubtful ? 'old' : 'muted'}>Map acquired {age.words}</span>{/if}
</span>

<style>
  .whose {
    display: flex;
    flex-wrap: wrap;
    gap: 0 1.5rem;
    font-weight: 400;
    overflow-wrap: anywhere;
  }
  strong {
    color: var(--text);
  }
  .old {
    color: var(--caution);
  }
</style>
