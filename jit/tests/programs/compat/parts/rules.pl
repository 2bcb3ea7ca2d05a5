described(2, Text) => Text = "two".
described(_, Text) => Text = "another".
