// The PLC's side of docs/plc.md, for a Logix controller. It has never been compiled or run.
//
// Tags: InspectorStatus, InspectorCommands and Copy are INT[32]. Taken and Passed are DINT[64].
// Id, LastBeat and AckTime (in milliseconds) are DINT. Silence and AckWait are FBD_TIMER.

CPS(InspectorStatus[0], Copy[0], 32);

Silence.PRE := 1000;
Silence.TimerEnable := Copy[2] = LastBeat;
TONR(Silence);
LastBeat := Copy[2];
LineStop := Silence.DN OR Copy[1].5;

AckWait.PRE := AckTime;
AckWait.TimerEnable := NOT AtCamera;
TONR(AckWait);
IF AtCamera THEN
    Id := Id MOD 32000 + 1;
    Taken[Id MOD 64] := 0;
    Passed[Id MOD 64] := 0;
    InspectorCommands[0] := Id;
ELSIF Copy[4] = Id AND NOT AckWait.DN THEN
    Taken[Id MOD 64] := Id;
END_IF;

IF Copy[1].1 THEN
    IF Copy[1].2 THEN
        Passed[Copy[9] MOD 64] := Copy[9];
    END_IF;
    CPS(Copy[7], InspectorCommands[1], 2);
END_IF;

IF AtGate THEN
    Keep := GateId <> 0 AND Taken[GateId MOD 64] = GateId AND Passed[GateId MOD 64] = GateId;
END_IF;
InspectorCommands[3].0 := ResetButton;
