package cluster

import (
	"cmp"
	"slices"
)

// Linkage names a way of measuring the similarity of two groups.
type Linkage string

// The linkages.
const (
	Single   Linkage = "single"   // that of their most similar pair
	Average  Linkage = "average"  // the mean over their pairs
	Complete Linkage = "complete" // that of their least similar pair
)

// Dendrogram is the tree in which n arrivals join.
type Dendrogram struct {
	Merges []Merge `json:"merges"` // n-1, most similar first
	Order  []int   `json:"order"`  // the arrivals from left to right, in which no branches cross
}

// Merge joins two nodes. As in SciPy, node i is arrival i if i < n, and otherwise merge i-n.
type Merge struct {
	Left       int     `json:"left"` // the larger
	Right      int     `json:"right"`
	Similarity float64 `json:"similarity"`
	Size       int     `json:"size"` // the arrivals under it
}

// Groups returns the sets of arrivals that join at a similarity of cut or more, largest first.
func (d Dendrogram) Groups(cut float64) [][]int {
	var groups [][]int
	rest := d.Order
	d.walk(func(node int) bool {
		if m := node - len(d.Order); m >= 0 && d.Merges[m].Similarity < cut {
			return true
		}
		size := d.size(node)
		groups, rest = append(groups, slices.Sorted(slices.Values(rest[:size]))), rest[size:]
		return false
	})
	slices.SortFunc(groups, func(a, b []int) int { return cmp.Or(len(b)-len(a), a[0]-b[0]) })
	return groups
}

// walk visits nodes from the root, left first, and goes below those for which visit returns true.
func (d Dendrogram) walk(visit func(node int) bool) {
	n := len(d.Merges) + 1
	for stack := []int{2*n - 2}; len(stack) > 0; {
		node := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if visit(node) && node >= n {
			stack = append(stack, d.Merges[node-n].Right, d.Merges[node-n].Left)
		}
	}
}

func (d Dendrogram) size(node int) int {
	if n := len(d.Order); node >= n {
		return d.Merges[node-n].Size
	}
	return 1
}

// link builds the dendrogram of a similarity matrix.
func link(similarity [][]float32, linkage Linkage) Dendrogram {
	n := len(similarity)
	d := Dendrogram{Merges: chainMerges(similarity, linkage), Order: make([]int, n)}
	slices.SortStableFunc(d.Merges, func(a, b Merge) int { return cmp.Compare(b.Similarity, a.Similarity) })

	nodes := make([]int, n) // the node that each row stands for by now
	for i := range nodes {
		nodes[i] = i
	}
	for at, m := range d.Merges {
		left, right := nodes[m.Left], nodes[m.Right]
		if cmp.Or(d.size(left)-d.size(right), right-left) < 0 {
			left, right = right, left
		}
		d.Merges[at].Left, d.Merges[at].Right, nodes[m.Left] = left, right, n+at
	}
	placed := 0
	d.walk(func(node int) bool {
		if node < n {
			d.Order[placed] = node
			placed++
		}
		return true
	})
	return d
}

// chainMerges finds the merges in quadratic time, by following nearest
// neighbours until two groups are each other's. They come unsorted and name
// rows of the matrix: the joined group goes on in row Left.
func chainMerges(similarity [][]float32, linkage Linkage) []Merge {
	n := len(similarity)
	work, sizes := make([][]float32, n), make([]int, n)
	for i, row := range similarity {
		work[i], sizes[i] = slices.Clone(row), 1
	}
	merges := make([]Merge, 0, n-1)
	var chain []int
	for len(merges) < n-1 {
		if len(chain) == 0 {
			chain = append(chain, slices.IndexFunc(sizes, func(size int) bool { return size > 0 }))
		}
		a, previous := chain[len(chain)-1], -1
		if len(chain) > 1 {
			previous = chain[len(chain)-2]
		}
		b := previous // wins ties, or the chain could run in a circle
		for j, s := range work[a] {
			if sizes[j] > 0 && j != a && (b < 0 || s > work[a][b]) {
				b = j
			}
		}
		if b != previous {
			chain = append(chain, b)
			continue
		}
		chain = chain[:len(chain)-2]
		merges = append(merges, Merge{Left: a, Right: b, Similarity: float64(work[a][b]), Size: sizes[a] + sizes[b]})
		for j := range work {
			s := linkage.combine(work[a][j], work[b][j], sizes[a], sizes[b])
			work[a][j], work[j][a] = s, s
		}
		sizes[a], sizes[b] = sizes[a]+sizes[b], 0
	}
	return merges
}

// combine returns a group's similarity to the union of two others, from those to each.
func (l Linkage) combine(a, b float32, sizeA, sizeB int) float32 {
	switch l {
	case Average:
		return float32((float64(a)*float64(sizeA) + float64(b)*float64(sizeB)) / float64(sizeA+sizeB))
	case Complete:
		return min(a, b)
	default:
		return max(a, b)
	}
}
