import { createServer } from 'node:http';
import express from 'express';
import { serveForParent } from './measure.mjs';

// The baseline for cached answers: what people write themselves.

const preview = JSON.parse(process.argv[2]);
const cache = new Map([[preview.url, preview]]);
await serveForParent(
  createServer(express().get('/v1/preview', (request, response) => response.json(cache.get(request.query.url)))),
);
