package stationxml_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/matchfield/matchfield/formats/station"
	"github.com/matchfield/matchfield/formats/stationxml"
)

func ExampleRead() {
	const inventory = `<FDSNStationXML><Network code="XX"><Station code="A0">
		<Latitude>69.5</Latitude><Longitude>25.5</Longitude>
		<Channel code="SHZ" locationCode="" startDate="2007-01-01T00:00:00Z"><Dip>90</Dip></Channel>
	</Station></Network></FDSNStationXML>`

	err := stationxml.Read(strings.NewReader(inventory), 32, func(e station.Epoch) error {
		fmt.Println(e.Sensor.ID, *e.Sensor.Position, "gain", e.Sensor.Gain, "from", e.From.Year())
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output: XX.A0..SHZ {69.5 25.5} gain -1 from 2007
}
