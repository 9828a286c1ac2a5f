<script setup lang="ts">
import { useCart } from '@/store'

const cart = useCart()
</script>

<template>
  <button @click="cart.items.push('tea')">{{ cart.items.length }} items</button>
</template>

<style scoped>
button {
  font-weight: bold;
}
</style>
