/**
 * Makes a packing feasible for every possible disc. It finds the discs whose load, the sum of the
 * weights that they hold, is above 1, and scales the weights in each down until it is 1. In this file a
 * weight is the packing's, which is an item's charge divided by λ.
 *
 * The search is by branch and bound over regions of centres. Let a region lie within δ of its middle.
 * Every disc centred in it then lies inside the disc of radius 1 + δ around the middle, so the load of
 * that larger disc bounds them all. If the bound is too high, the region is split. A region that is
 * too small to split is repaired as if the larger disc were a real one.
 *
 *        inside: within 1 − δ of the middle. These count for every part of the region.
 *        rim:    from 1 − δ to 1 + δ. Only these are tested again after a split.
 *
 * Weights only ever fall, so a region that has been passed stays feasible.
 */

import { IntList } from '../../collections/lists.js'
import type { Task } from '../../runtime/scheduler.js'
import { ENLARGED_RADIUS } from '../lower/set-families.js'
import type { NeighbourIndex } from '../spatial/neighbour-index.js'
import { Region, type RegionTree } from './regions.js'

/** Receives a disc that was overloaded, one of the items in it, and its load before the repair. */
export type OverloadSink = (centre: number[], radius: number, item: number, load: number) => void

export interface Precision {
  /** A region is not split once its radius is this small. */
  radius: number
  /** A load may exceed 1 by this much without being repaired. */
  excess: number
}

/** A region together with the items that its discs may hold. */
class Node {
  /** The items that are inside here, but were on the rim of the parent. */
  readonly inside = new IntList()
  readonly rim = new IntList()
  /** The load of the inside items of this node and of all its ancestors, and that with the rim's. */
  insideLoad = 0
  load = 0
  /** How many repairs had been made when the loads were summed. */
  repairs = 0
  readonly region = new Region()
  parent?: Node

  constructor(readonly depth: number) {}
}

/** A region with this radius is searched without a pause, which is faster. */
const UNPAUSED_RADIUS = 0.2

export class Separation {
  /** No disc has a greater load than this, once `run` has ended. */
  maxLoad = 0
  private repairs = 0
  /** By depth, the children of the node that is being searched there. The next one reuses them. */
  private readonly children: Node[][] = []

  constructor(
    private readonly index: NeighbourIndex,
    private readonly regions: RegionTree,
    private readonly weights: Float64Array,
    private readonly precision: Precision,
    private readonly onOverload: OverloadSink,
  ) {}

  *run(): Task<void> {
    const root = new Node(0)
    this.regions.setRoot(root.region)
    for (let item = 0; item < this.index.size; item++)
      if (this.weights[item] > 0) root.rim.push(item)
    if (root.rim.length > 0) yield* this.search(root)
  }

  private *search(node: Node): Task<void> {
    if (node.region.radius < UNPAUSED_RADIUS) return this.searchNow(node)
    for (let k = 0, count = this.split(node); k < count; k++) {
      if (this.isOverloaded(this.children[node.depth][k]))
        yield* this.search(this.children[node.depth][k])
      if (this.index.meter.shouldYield()) yield
    }
  }

  private searchNow(node: Node): void {
    for (let k = 0, count = this.split(node); k < count; k++) {
      if (this.isOverloaded(this.children[node.depth][k]))
        this.searchNow(this.children[node.depth][k])
    }
  }

  private isOverloaded(node: Node): boolean {
    const limit = 1 + this.precision.excess
    if (node.load > limit && node.repairs < this.repairs) {
      node.load = this.insideLoadOf(node) + this.loadOf(node.rim)
    }
    if (node.load > limit) return true
    this.maxLoad = Math.max(this.maxLoad, node.load)
    return false
  }

  /** Makes the node's children, the fullest first, and counts them. If it has none, it is repaired. */
  private split(node: Node): number {
    const { region, depth } = node
    const children = (this.children[depth] ??= [])
    while (children.length < this.regions.degree) children.push(new Node(depth + 1))
    const divisible = node.rim.length > 0 && region.radius > this.precision.radius
    const count = divisible ? this.regions.split(region, children) : 0
    if (count === 0) this.repair(node)
    for (let k = 0; k < count; k++) {
      const child = children[k]
      this.narrow(child, node)
      let at = k
      for (; at > 0 && children[at - 1].load < child.load; at--) children[at] = children[at - 1]
      children[at] = child
    }
    return count
  }

  private narrow(node: Node, parent: Node): void {
    const { index, weights } = this
    const { x, y, z, radius } = node.region
    const { values, length } = parent.rim
    node.inside.reserve(length)
    node.rim.reserve(length)
    const inside = node.inside.values
    const rim = node.rim.values
    let insideCount = 0
    let rimCount = 0
    let insideLoad = parent.insideLoad
    let rimLoad = 0
    for (let i = 0; i < length; i++) {
      const item = values[i]
      const distance2 = index.distance2(item, x, y, z)
      const outer = ENLARGED_RADIUS + index.slack[item] + radius
      const inner = outer - 2 * radius
      const isInside = Number(distance2 <= inner * Math.abs(inner))
      const isOnRim = Number(distance2 <= outer * outer) - isInside
      inside[insideCount] = rim[rimCount] = item
      insideCount += isInside
      rimCount += isOnRim
      insideLoad += isInside * weights[item]
      rimLoad += isOnRim * weights[item]
    }
    node.parent = parent
    node.inside.length = insideCount
    node.rim.length = rimCount
    node.insideLoad = insideLoad
    node.load = insideLoad + rimLoad
    node.repairs = this.repairs
    index.meter.steps += 8 + (length >> 1)
  }

  /** Sums the inside load afresh, if repairs have changed the weights since it was summed. */
  private insideLoadOf(node: Node | undefined): number {
    if (node && node.repairs < this.repairs) {
      node.insideLoad = this.insideLoadOf(node.parent) + this.loadOf(node.inside)
      node.repairs = this.repairs
    }
    return node?.insideLoad ?? 0
  }

  private loadOf({ values, length }: IntList): number {
    let load = 0
    for (let k = 0; k < length; k++) load += this.weights[values[k]]
    this.index.meter.steps += length >> 1
    return load
  }

  private repair(node: Node): void {
    const { load, region } = node
    let member = -1
    const scale = ({ values, length }: IntList): void => {
      for (let k = 0; k < length; k++) this.weights[(member = values[k])] /= Math.max(1, load)
    }
    scale(node.rim)
    for (let at: Node | undefined = node; at; at = at.parent) scale(at.inside)
    this.repairs++
    this.maxLoad = Math.max(this.maxLoad, 1)
    const centre = [region.x, region.y, region.z]
    if (member >= 0) this.onOverload(centre, ENLARGED_RADIUS + region.radius, member, load)
  }
}
