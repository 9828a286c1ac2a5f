<script>
  import Badge from './Badge.svelte'
  import { cart } from './cart.svelte.js'
</script>

<button onclick={() => cart.items.push('tea')}><Badge count={cart.items.length} /></button>
