<script lang="ts">
  let { count }: { count: number } = $props()
</script>

<span>{count} items</span>
