package field

// Code names a kind of warning. Its values are stable, for programs.
type Code string

// The faults that only a template can show.
const (
	Reversed   Code = "reversed"
	WrongGain  Code = "wrong_gain"
	WrongClock Code = "wrong_clock"
)

// Warning says what is wrong with a sensor's data.
type Warning struct {
	Sensor string // empty if it concerns the whole window
	Code   Code
	Detail string // for people
}
