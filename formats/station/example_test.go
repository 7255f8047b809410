package station_test

import (
	"fmt"
	"time"

	"github.com/matchfield/matchfield/formats/station"
)

func ExampleEpoch_Holds() {
	moved := time.Date(2014, 9, 1, 0, 0, 0, 0, time.UTC)
	before, after := station.Epoch{To: moved}, station.Epoch{From: moved}
	fmt.Println(before.Holds(moved), after.Holds(moved))
	// Output: false true
}
