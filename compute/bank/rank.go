package bank

// Match is a template with its score.
type Match struct {
	*Member
	Score float64
}

// Rank returns the best template of each source, best first, given the bank's
// scores of one window. It stops at top sources, unless top is zero or less.
// Equal scores are ordered by name.
func (b *Bank) Rank(scores []float64, top int) []Match {
	seen := map[string]bool{}
	return b.pick(scores, top, func(m *Member) bool {
		first := !seen[m.Source]
		seen[m.Source] = true
		return first
	})
}

// Best is [Bank.Rank] with every template of a source, not its best alone.
func (b *Bank) Best(scores []float64, top int) []Match {
	return b.pick(scores, top, func(*Member) bool { return true })
}

// pick offers members to accept in descending order. A heap orders only as many as are looked at.
func (b *Bank) pick(scores []float64, top int, accept func(*Member) bool) []Match {
	h := heap{members: b.members, scores: scores, order: make([]int32, len(b.members))}
	for i := range h.order {
		h.order[i] = int32(i)
	}
	for i := len(h.order)/2 - 1; i >= 0; i-- {
		h.sink(i)
	}
	var matches []Match
	for len(h.order) > 0 && (top <= 0 || len(matches) < top) {
		if i := h.pop(); accept(b.members[i]) {
			matches = append(matches, Match{b.members[i], scores[i]})
		}
	}
	return matches
}

// heap keeps the best member first. Through container/heap's interface,
// ranking would take a good part of the time that scoring does.
type heap struct {
	members []*Member
	scores  []float64
	order   []int32
}

func (h *heap) better(i, j int) bool {
	a, b := h.order[i], h.order[j]
	return h.scores[a] > h.scores[b] || h.scores[a] == h.scores[b] && h.members[a].Name < h.members[b].Name
}

func (h *heap) sink(i int) {
	for child := 2*i + 1; child < len(h.order); i, child = child, 2*child+1 {
		if child+1 < len(h.order) && h.better(child+1, child) {
			child++
		}
		if !h.better(child, i) {
			return
		}
		h.order[i], h.order[child] = h.order[child], h.order[i]
	}
}

func (h *heap) pop() int32 {
	best, last := h.order[0], len(h.order)-1
	h.order[0] = h.order[last]
	h.order = h.order[:last]
	h.sink(0)
	return best
}
