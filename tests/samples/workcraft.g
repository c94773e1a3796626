# Two rounds of a handshake, then a rest that takes both their credits.
.model café
.inputs ask
.outputs ok
.dummy rest
.initial state !ask !ok
.graph
ask+ ok+
ok+ ask-  credit
ask- ask+/1
ask+/1 ok-
ok-/0 credit idle
credit rest(2)
idle rest
rest ask+
.capacity credit=2
.marking { < rest , ask+ >
  }
.end
