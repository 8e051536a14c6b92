package main

func Example() {
	main()
	// Output:
	// optimal 1.1726 ± 0.0030
	// stakes 1.1845 ± 0.0032
	// fixed 1.3215 ± 0.0052
	// optimal is best in mean completion time, ahead of stakes by 0.0120 ± 0.0016 (1%).
}
