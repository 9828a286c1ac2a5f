const axios = require('axios')
const express = require('express')
const { graphql } = require('graphql')
const { mock } = require('jest-mock-extended')
const knex = require('knex')
const lodash = require('lodash')
const { Readable } = require('readable-stream')
const { stub } = require('sinon')
const { createLogger } = require('winston')

test('loads them', () => {
  for (const each of [axios, express, graphql, mock, knex, lodash, Readable, stub, createLogger])
    expect(typeof each).toBe('function')
})
