import axios from 'axios'
import express from 'express'
import { JSDOM } from 'jsdom'
import mongoose from 'mongoose'
import nock from 'nock'

test('loads them', () => {
  for (const each of [axios, express, JSDOM, mongoose.model, nock])
    expect(typeof each).toBe('function')
})
