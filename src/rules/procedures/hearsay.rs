//! Links on which anyone can listen and forge, such as packet radio. They carry status, warnings and
//! requests. A read-back or a return is only put to the controller, who checks it by voice.

use super::code::names_all;
use crate::rules::turn::{Refusal, Ruling, Turn, refusal};
use crate::rules::{
    Act, Arg, Change, Command, Hearsay, Life, Order, Permit, PermitNumber, Phrase, Purpose,
    Reference, Return, Sender, Ticket, Trust, say,
};

impl Turn<'_> {
    pub(super) fn overhear(&mut self, sender: Sender, command: Command) -> Ruling {
        let (reference, said) = match command {
            Command::ReadBack { reference, place, numbers } => {
                (reference, Hearsay::ReadBack { place, numbers })
            }
            Command::Back { reference, line } => (reference, Hearsay::Back(line)),
            _ => {
                command.reference().map(|reference| self.renew_if_overheard(sender, reference));
                return Err(refusal(say::not_on_this_link()));
            }
        };
        let ticket = self
            .renew_if_overheard(sender, reference)
            .or_else(|| self.ticket_meant(sender, reference, &said));
        let ticket = ticket
            .filter(|ticket| ticket.purpose.is_holders())
            .ok_or_else(|| refusal(say::no_such_code()))?;
        let effect = self.vet_hearsay(&ticket, &said)?;
        let permit = ticket.purpose.permit().unwrap_or_default();
        let act = Act::Vouch { permit, ticket: ticket.id, said };
        for person in self
            .controllers()
            .filter(|person| self.require_on_duty(person).is_ok())
            .collect::<Vec<_>>()
        {
            // A controller whose own number is locked out can still relay at a terminal.
            let _ = self.challenge(Sender::new(person, Trust::Proven), act.clone(), effect.clone());
        }
        self.tell(&ticket.person, say::put_to_controller(permit));
        Ok(())
    }

    /// A code that has been on the air is no longer a secret. Gives the ticket that replaces it.
    fn renew_if_overheard(&mut self, sender: Sender, reference: Reference) -> Option<Ticket> {
        let Reference::Code(code) = reference else { return None };
        let known = self
            .here()
            .live_tickets(&sender.person.name)
            .find(|ticket| ticket.code == code)?
            .clone();
        self.emit(Change::CodeSpent { ticket: known.id });
        self.issue(&known.person, known.purpose.clone());
        self.owed(&known.person, &known.purpose)
    }

    /// On such a link the permit's number stands in place of each of its codes.
    fn ticket_meant(&self, sender: Sender, reference: Reference, said: &Hearsay) -> Option<Ticket> {
        let Reference::Permit(number) = reference else { return None };
        let wants_order = matches!(said, Hearsay::ReadBack { place: None, .. });
        let own = self.here().live_tickets(&sender.person.name).filter(|t| {
            t.purpose.permit() == Some(number)
                && t.purpose.is_holders()
                && matches!(t.purpose, Purpose::Order { .. }) == wants_order
        });
        // Of several orders, the oldest that the figures fit.
        own.min_by_key(|ticket| self.vet_hearsay(ticket, said).is_err()).cloned()
    }

    /// Spares the controller what is plainly wrong. The real checks come when it is carried out.
    fn vet_hearsay(&self, ticket: &Ticket, said: &Hearsay) -> Ruling<Phrase> {
        let permit = self.permit(ticket.purpose.permit().unwrap_or_default())?;
        let terms = &permit.terms;
        let what = match (&ticket.purpose, said) {
            (Purpose::Order { order, .. }, Hearsay::ReadBack { place: None, numbers })
                if self.answers(&permit, *order, numbers) =>
            {
                self.heard_order(&permit, *order)
            }
            (Purpose::Holding { .. }, Hearsay::ReadBack { place: Some(place), numbers })
                if *place == permit.request.to && names_all(&terms.read_back_items, numbers) =>
            {
                say::heard_read_back()
            }
            (Purpose::Holding { .. }, Hearsay::Back(Return::Clear { items, at }))
                if names_all(&terms.return_items, items) =>
            {
                at.as_ref().map_or_else(say::heard_clear, say::heard_clear_at)
            }
            (Purpose::Holding { .. }, Hearsay::Back(Return::Blocked { reason })) => {
                say::heard_blocked(reason)
            }
            _ => return Err(self.not_as_asked(ticket)),
        };
        Ok(say::would_vouch(&ticket.person, what, self.summary(&permit)))
    }

    /// The controller must know which order it is, or a warning's read-back could pass for that
    /// of "do not move".
    fn heard_order(&self, permit: &Permit, order: Order) -> Phrase {
        match order {
            Order::Restriction(number) => {
                let reason = self.here().restriction(number).map(|r| r.reason.clone());
                say::heard_warning(reason)
            }
            Order::Danger(_) => say::heard_danger(),
            Order::Stand => say::heard_stand(),
            Order::StopReport => {
                let items = permit.terms.stop_report.iter().flat_map(|(_, items)| items.clone());
                say::heard_stop_report(Arg::list(items))
            }
        }
    }

    pub(super) fn vouch(
        &mut self,
        controller: Sender,
        permit: PermitNumber,
        id: u64,
        said: Hearsay,
    ) -> Ruling {
        let ticket = self
            .here()
            .tickets
            .iter()
            .find(|ticket| ticket.id == id && ticket.life == Life::Live)
            .cloned();
        let speaker =
            ticket.and_then(|ticket| Some((self.railway.people.named(&ticket.person)?, ticket)));
        let (person, ticket) =
            speaker.ok_or_else(|| refusal(say::heard_too_late(self.present_state(permit))))?;
        let by = &controller.person.name;
        let sender = Sender { relayed_by: Some(by), ..Sender::new(person, Trust::Proven) };
        let reference = Reference::Code(ticket.code);
        let done = match said {
            Hearsay::ReadBack { place, numbers } => {
                self.read_back(sender, reference, place.as_deref(), &numbers)
            }
            Hearsay::Back(line) => self.give_back(sender, reference, line),
        };
        if let Err(Refusal(why)) = done {
            self.tell(&person.name, why.clone());
            return Err(refusal(say::heard_in_vain(&person.name, Arg::from(why).without_codes())));
        }
        self.emit(Change::Vouched { permit, by: by.clone() });
        self.tell(by, self.present_state(permit));
        Ok(())
    }
}
