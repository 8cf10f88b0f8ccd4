<!-- @component What stands above the empty table while a stop is open. -->
<script lang="ts">
  import LevelMark from './LevelMark.svelte';
</script>

<div class="stack">
  <h2><LevelMark level="stop" /> The values are held back</h2>
  <p class="muted">
    They may make the field worse. Mend the cause of the stop below, or accept it; the report records that.
  </p>
</div>

<style>
  div {
    gap: 0.2rem;
  }
</style>
